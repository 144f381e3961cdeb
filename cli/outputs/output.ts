// One output of a command: opens it, writes it either whole or as a stream, and reports a failed write.
import { openSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { InputError } from '../../common/input-error.js';
import { type Content, replaceFiles, writing } from '../../common/node/replace.js';
import { describeSystemError } from '../../common/node/system-error.js';
import { type Destination, destinationOf, STANDARD_OUTPUT } from './destination.js';
import { directStream, openDescriptor, openStream } from './streams.js';

/** Whether the reader has closed its end, as `head` does. That is not reported as an error. */
export const isBrokenPipe = ({ code }: NodeJS.ErrnoException): boolean => code === 'EPIPE' || code === 'ECONNRESET';

export class Output {
  readonly destination: Destination;
  private stream: Writable | undefined;
  private error: NodeJS.ErrnoException | undefined;

  constructor(readonly path: string) {
    this.destination = destinationOf(path);
  }

  get isStandardOutput(): boolean {
    return this.destination.kind === 'descriptor' && this.destination.descriptor === STANDARD_OUTPUT;
  }

  /** Opens a stream, and waits for the reader if it is a named pipe. Does nothing for a file or standard output. */
  async open(isCancelled?: () => boolean): Promise<void> {
    const { destination, path } = this;
    if (this.stream || destination.kind === 'file' || this.isStandardOutput) return;
    this.use(
      await (destination.kind === 'stream' ? openStream(path, isCancelled) : openDescriptor(destination.descriptor)),
    );
  }

  /**
   * Starts an output that is written piece by piece. A file is truncated. A stream must have been opened with `open`.
   */
  begin(): Writable {
    if (this.stream) return this.stream;
    return this.use(
      this.isStandardOutput ? process.stdout : directStream(writing(this.path, () => openSync(this.path, 'w'))),
    );
  }

  /** Resolves when everything written has been passed to the operating system. */
  async close(): Promise<void> {
    const { stream } = this;
    if (!stream) return;
    const failure = await new Promise<Error | null | undefined>((resolve) => stream.write('', resolve));
    if (this.destination.kind !== 'descriptor' && !stream.closed) {
      await new Promise((resolve) => stream.once('close', resolve).destroy());
    }
    const error = this.error ?? stream.errored ?? failure;
    // `watchStandardStreams` reports the errors of standard output.
    if (!error || isBrokenPipe(error) || this.isStandardOutput) return;
    throw new InputError(`${this.path}: cannot write: ${describeSystemError(error)}`);
  }

  /** Writes the whole content at once. A file is replaced synchronously, before the promise is returned. */
  async writeWhole(content: Content): Promise<void> {
    if (this.destination.kind === 'file') return replaceFiles([[this.path, content]]);
    if (!this.stream) await this.open();
    this.begin().write(content);
    await this.close();
  }

  private use(stream: Writable): Writable {
    return (this.stream = stream.setMaxListeners(0).on('error', (error) => (this.error ??= error)));
  }
}
