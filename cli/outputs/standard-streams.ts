// Where Node's own standard streams fall short: on a full disk, and on a terminal that is stopped or gone.
import { closeSync, fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { reopen, writeFully } from './streams.js';

/** A terminal that is only busy is waited for in place, so that standard output and error stay in order on it. */
const MAX_TERMINAL_BLOCK_MILLISECONDS = 200;

export function patchStandardStreams(): void {
  for (const stream of [process.stdout, process.stderr]) {
    // Node takes a short write to a file for a whole one, and so would miss that the disk is full.
    if (fstatSync(stream.fd).isFile()) stream._write = (bytes, _encoding, done) => writeFully(stream.fd, bytes, done);
  }
  // Node aborts as it exits if it cannot restore a terminal that has hung up, unless the descriptor is closed.
  const terminals = [0, 1, 2].filter(isatty);
  process.once('exit', () => terminals.filter((each) => !isatty(each)).forEach((each) => closeSync(each)));
}

/** Node blocks on a terminal that takes nothing, as after Ctrl-S, and no handler of a signal could then run. */
export function unblockTerminal(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const descriptor = stream.isTTY ? reopen(stream.fd) : undefined;
    if (descriptor === undefined) continue;
    stream._writev = undefined;
    stream._write = (content: string | Uint8Array, encoding, done) => {
      const bytes = typeof content === 'string' ? Buffer.from(content, encoding) : content;
      writeFully(descriptor, bytes, done, MAX_TERMINAL_BLOCK_MILLISECONDS);
    };
  }
}
