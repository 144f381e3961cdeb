import type { Writable } from 'node:stream';
import type { Output } from '../outputs/output.js';
import type { Component, Session } from './session.js';

/** Text is buffered, and written in batches of about this many characters. */
const BATCH_LENGTH = 1 << 16;

/**
 * Writes to a file, pipe or socket during a run. It pauses the machine while the reader is slow, so memory stays
 * bounded.
 */
export class StreamWriter implements Component {
  /** Set from `begin` until the reader disconnects. */
  private stream: Writable | undefined;
  /** Standard output begins with its first bytes, so a run that prints nothing does not load Node's streams. */
  private awaitsFirstWrite = false;
  private batch = '';

  /** `onDisconnect` is called once, if the reader closes its end or a write fails. */
  constructor(
    private readonly session: Session,
    private readonly output: Pick<Output, 'begin'> & Partial<Pick<Output, 'close' | 'isStandardOutput'>>,
    private readonly onDisconnect = (): void => session.stop('output-closed'),
  ) {}

  start(): void {
    if (this.output.isStandardOutput) this.awaitsFirstWrite = true;
    else this.begin();
  }

  private begin(): void {
    this.awaitsFirstWrite = false;
    const onClosed = (): void => {
      if (!this.stream) return;
      this.stream = undefined;
      this.onDisconnect();
      this.session.wake();
    };
    this.stream = this.output.begin();
    this.stream.on('error', onClosed).on('close', onClosed);
    this.stream.on('drain', () => this.session.wake());
  }

  write(bytes: Uint8Array): void {
    if (this.awaitsFirstWrite) this.begin();
    const { stream } = this;
    if (!stream) return;
    if (stream === process.stdout) this.session.screen.beforeOutput(bytes);
    else if (stream === process.stderr) this.session.screen.clearStatus();
    stream.write(bytes);
  }

  readonly writeText = (text: string): void => {
    this.batch += text;
    if (this.batch.length >= BATCH_LENGTH) this.flush();
  };

  delay(): number {
    return this.stream?.writableNeedDrain ? Infinity : 0;
  }

  flush(): void {
    if (this.batch !== '') this.write(Buffer.from(this.batch));
    this.batch = '';
  }

  async finish(): Promise<void> {
    this.flush();
    await this.output.close?.();
  }
}

/** Claims `path` for output that is written during the run. If the run never starts, an existing file is unchanged. */
export const openWriter = (session: Session, path: string): StreamWriter =>
  new StreamWriter(session, session.outputs.claim(path));
