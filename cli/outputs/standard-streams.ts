// Works around faults of Node's standard streams: on a full disk, and on a terminal that is paused or has hung up.
import { closeSync, fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { reopen, writeFully } from './streams.js';

/** A write to a busy terminal blocks for up to this long, so that standard output and standard error stay in order. */
const MAX_TERMINAL_BLOCK_MILLISECONDS = 200;

export function patchStandardStreams(): void {
  for (const stream of [process.stdout, process.stderr]) {
    // Node treats a partial write to a file as complete, and so would not notice a full disk.
    if (fstatSync(stream.fd).isFile()) stream._write = (bytes, _encoding, done) => writeFully(stream.fd, bytes, done);
  }
  // At exit, Node aborts if it cannot restore a terminal that has hung up. Closing the descriptor prevents that.
  const terminals = [0, 1, 2].filter(isatty);
  process.once('exit', () => terminals.filter((each) => !isatty(each)).forEach((each) => closeSync(each)));
}

/**
 * Makes writes to the terminal non-blocking. Node would block on a terminal paused by Ctrl-S, and then handle no
 * signal.
 */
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
