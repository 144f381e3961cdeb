import type { Writable } from 'node:stream';
import type { Output } from '../outputs/output.js';
import type { Component, Session } from './session.js';

/** Text is passed on in pieces of about this length. */
const BATCH_LENGTH = 1 << 16;

/** Output to a stream of the host. The chip stands still while a slow reader catches up, so memory stays bounded. */
export class StreamWriter implements Component {
  /** From `start` until the reader leaves. */
  private stream: Writable | undefined;
  private batch = '';

  /** `onDisconnect` is called once, if the reader leaves or a write fails. */
  constructor(
    private readonly session: Session,
    private readonly output: Pick<Output, 'begin'> & Partial<Pick<Output, 'close'>>,
    private readonly onDisconnect = (): void => session.stop('output-closed'),
  ) {}

  start(): void {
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

/** A file that grows as the run goes on, or a stream. A run that never starts leaves a file as it was. */
export const openWriter = (session: Session, path: string): StreamWriter =>
  new StreamWriter(session, session.outputs.claim(path));
