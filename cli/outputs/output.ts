// One output of a command, from its name to its last byte.
import { openSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { InputError } from '../../common/input-error.js';
import { type Content, replaceFiles, writing } from '../../common/node/replace.js';
import { describeSystemError } from '../../common/node/system-error.js';
import { type Destination, destinationOf } from './destination.js';
import { directStream, openDescriptor, openStream } from './streams.js';

/** A reader that leaves early, as `head` does, is no error. */
export const isBrokenPipe = ({ code }: NodeJS.ErrnoException): boolean => code === 'EPIPE' || code === 'ECONNRESET';

export class Output {
  readonly destination: Destination;
  private stream: Writable | undefined;
  private error: NodeJS.ErrnoException | undefined;

  constructor(readonly path: string) {
    this.destination = destinationOf(path);
  }

  /** Opens a stream, which may mean waiting for its reader. A file is left alone. */
  async open(isCancelled?: () => boolean): Promise<void> {
    const { destination, path } = this;
    if (this.stream || destination.kind === 'file') return;
    this.use(
      await (destination.kind === 'stream' ? openStream(path, isCancelled) : openDescriptor(destination.descriptor)),
    );
  }

  /** For an output that grows, so that it can be followed. A file is emptied; a stream must be open. */
  begin(): Writable {
    return this.stream ?? this.use(directStream(writing(this.path, () => openSync(this.path, 'w'))));
  }

  /** Resolves when all that was written has been passed on. */
  async close(): Promise<void> {
    const { stream } = this;
    if (!stream) return;
    const failure = await new Promise<Error | null | undefined>((resolve) => stream.write('', resolve));
    if (this.destination.kind !== 'descriptor' && !stream.closed) {
      await new Promise((resolve) => stream.once('close', resolve).destroy());
    }
    const error = this.error ?? stream.errored ?? failure;
    // Standard output has a watcher of its own.
    if (!error || isBrokenPipe(error) || stream === process.stdout) return;
    throw new InputError(`${this.path}: cannot write: ${describeSystemError(error)}`);
  }

  /** For an output that is made in one piece. A file has been replaced by the time that this returns. */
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
