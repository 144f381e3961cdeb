// Opens pipes, devices and inherited descriptors for writing. They are non-blocking, so that signals are still handled
// while a reader is slow or absent.
import * as fs from 'node:fs';
import type { Writable } from 'node:stream';
import { InputError } from '../../common/input-error.js';
import { writing } from '../../common/node/replace.js';
import { isSystemError, unlessRefused } from '../../common/node/system-error.js';
import { loadNodeModule } from '../node-modules.js';
import { sleep } from '../sleep.js';
import { identityOf, STANDARD_ERROR } from './destination.js';

const { O_APPEND, O_NOCTTY, O_NONBLOCK, O_WRONLY } = fs.constants;
const NONBLOCKING_WRITE = O_WRONLY | O_NONBLOCK | O_NOCTTY;
const RETRY_MILLISECONDS = 5;
/** A reader that was started together with this command opens the pipe within this many attempts. */
const ATTEMPTS_BEFORE_NOTE = 200;

type Done = (error?: Error) => void;

/**
 * Writes all the bytes. The system may accept only some of them (a disk that is almost full) or none yet (a busy
 * terminal). The call retries for up to `maxBlockMilliseconds`, and then writes the rest in the background.
 */
export function writeFully(descriptor: number, bytes: Uint8Array, done: Done, maxBlockMilliseconds = 0): void {
  for (let waited = 0; bytes.length > 0;) {
    try {
      bytes = bytes.subarray(fs.writeSync(descriptor, bytes));
    } catch (error) {
      if (!isSystemError(error) || error.code !== 'EAGAIN') return done(error as Error);
      if (waited++ >= maxBlockMilliseconds)
        return void setTimeout(writeFully, RETRY_MILLISECONDS, descriptor, bytes, done);
      sleep(1);
    }
  }
  done();
}

/**
 * Opens the same pipe or device again as non-blocking. Changing the inherited descriptor would affect other processes.
 */
export function reopen(descriptor: number): number | undefined {
  const link = `/proc/self/fd/${descriptor}`;
  // Opening the master of a pseudo-terminal makes a new terminal.
  return unlessRefused(() =>
    fs.readlinkSync(link).endsWith('/ptmx') ? undefined : fs.openSync(link, NONBLOCKING_WRITE),
  );
}

/** Destroying the stream closes the descriptor. */
export const directStream = (descriptor: number): Writable =>
  new (loadNodeModule('node:stream').Writable)({
    write: (bytes: Uint8Array, _encoding, done) => writeFully(descriptor, bytes, done),
    destroy: (error, done) => fs.close(descriptor, (closeError) => done(error ?? closeError)),
  });

async function streamTo(descriptor: number): Promise<Writable> {
  const status = fs.fstatSync(descriptor);
  if (!status.isFIFO() && !status.isSocket()) return directStream(descriptor);
  const { Socket } = await import('node:net');
  try {
    return new Socket({ fd: descriptor, readable: false });
  } catch {
    // `Socket` refuses a datagram socket.
    return directStream(descriptor);
  }
}

/**
 * Two descriptors of one file have separate positions and would overwrite each other's data, so they share one stream.
 */
const inherited = new Map<string | number, Promise<Writable>>();

export async function openDescriptor(descriptor: number): Promise<Writable> {
  if (descriptor === STANDARD_ERROR) return process.stderr;
  const identity = identityOf(descriptor);
  const stream =
    inherited.get(identity ?? descriptor) ?? streamTo(identity ? descriptor : (reopen(descriptor) ?? descriptor));
  inherited.set(identity ?? descriptor, stream);
  return stream;
}

/**
 * A named pipe can be opened only when it has a reader. This waits for the reader, until `isCancelled` returns true.
 */
export async function openStream(path: string, isCancelled?: () => boolean): Promise<Writable> {
  const status = writing(path, () => fs.statSync(path));
  const tryOpening = (): number | undefined => {
    try {
      return fs.openSync(path, NONBLOCKING_WRITE | (status.isFile() ? O_APPEND : 0));
    } catch (error) {
      if (status.isFIFO() && isSystemError(error) && error.code === 'ENXIO') return undefined;
      throw error;
    }
  };
  for (let attempts = 1; ; attempts++) {
    const descriptor = writing(path, tryOpening);
    if (descriptor !== undefined) return streamTo(descriptor);
    if (isCancelled?.()) throw new InputError(`${path}: cannot write: nothing reads this pipe`);
    if (attempts === ATTEMPTS_BEFORE_NOTE && process.stderr.isTTY) console.error(`${path}: waiting for a reader`);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}
