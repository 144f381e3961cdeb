// Works around faults of Node's standard streams: on a full disk, and on a terminal that is paused or has hung up.
import { closeSync, fstatSync, type Stats, statSync } from 'node:fs';
import { unlessRefused } from '../../common/node/system-error.js';
import { loadNodeModule } from '../node-modules.js';
import { STANDARD_ERROR, STANDARD_OUTPUT } from './destination.js';
import { reopen, writeFully } from './streams.js';

type StandardStream = NodeJS.Process['stdout' | 'stderr'];

/** A write to a busy terminal blocks for up to this long, so that standard output and standard error stay in order. */
const MAX_TERMINAL_BLOCK_MILLISECONDS = 200;

export const isNullDevice = (status: Stats): boolean =>
  status.isCharacterDevice() && status.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev;

export function isTerminal(descriptor: number): boolean {
  const status = unlessRefused(() => fstatSync(descriptor));
  return status?.isCharacterDevice() === true && !isNullDevice(status) && loadNodeModule('node:tty').isatty(descriptor);
}

/** Node creates a standard stream when it is first used, which takes milliseconds. `setUp` is called only then. */
export function onFirstUse(name: 'stdout' | 'stderr', setUp: (stream: StandardStream) => void): void {
  const original = Object.getOwnPropertyDescriptor(process, name) as PropertyDescriptor;
  const get = (): StandardStream => {
    const stream = Object.defineProperty(process, name, original)[name];
    setUp(stream);
    return stream;
  };
  Object.defineProperty(process, name, { get });
}

export function patchStandardStreams(): void {
  for (const name of ['stdout', 'stderr'] as const) {
    onFirstUse(name, (stream) => {
      // Node treats a partial write to a file as complete, and so would not notice a full disk.
      if (fstatSync(stream.fd).isFile()) stream._write = (bytes, _encoding, done) => writeFully(stream.fd, bytes, done);
    });
  }
  // At exit, Node aborts if it cannot restore a terminal that has hung up. Closing the descriptor prevents that.
  const terminals = [0, 1, 2].filter(isTerminal);
  process.once('exit', () => terminals.filter((each) => !isTerminal(each)).forEach((each) => closeSync(each)));
}

/**
 * Makes writes to the terminal non-blocking. Node would block on a terminal paused by Ctrl-S, and then handle no
 * signal.
 */
export function unblockTerminal(): void {
  for (const terminal of [STANDARD_OUTPUT, STANDARD_ERROR].filter(isTerminal)) {
    const stream = terminal === STANDARD_OUTPUT ? process.stdout : process.stderr;
    const descriptor = reopen(terminal);
    if (descriptor === undefined) continue;
    stream._writev = undefined;
    stream._write = (content: string | Uint8Array, encoding, done) => {
      const bytes = typeof content === 'string' ? Buffer.from(content, encoding) : content;
      writeFully(descriptor, bytes, done, MAX_TERMINAL_BLOCK_MILLISECONDS);
    };
  }
}
