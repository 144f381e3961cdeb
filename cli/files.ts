// Reads the files that a command is given.
import * as fs from 'node:fs';
import { InputError } from '../common/input-error.js';
import { noteInput } from '../common/node/inputs.js';
import { descriptorNamed } from '../common/node/paths.js';
import { explainSystemErrors, isSystemError } from '../common/node/system-error.js';
import { sleep } from './sleep.js';

export const STANDARD_INPUT = 0;

const MEBIBYTE = 1 << 20;
const CHUNK_BYTES = 1 << 16;
const RETRY_MILLISECONDS = 5;

/**
 * The open descriptor to read instead of opening `path`. This applies to `-`, and to a name such as /dev/stdin if it
 * leads to a socket, because a socket cannot be opened by name.
 */
function descriptorFor(path: string): number | undefined {
  const status = fs.statSync(path, { throwIfNoEntry: false });
  if (path === '-' && !status) return STANDARD_INPUT;
  const named = status?.isSocket() ? descriptorNamed(path) : undefined;
  return named?.isOwn ? named.descriptor : undefined;
}

/**
 * Reads at least one byte, or none at the end. It waits even if another program has made the descriptor non-blocking.
 */
function readSome(descriptor: number, into: Uint8Array): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, into);
    } catch (error) {
      if (!isSystemError(error) || error.code !== 'EAGAIN') throw error;
      sleep(RETRY_MILLISECONDS);
    }
  }
}

/** Reads a whole file or open descriptor, which may be a pipe or a device. Input larger than the limit is refused. */
export function readInputFile(file: string | number, maxMebibytes = 64): Uint8Array {
  if (file === '') throw new InputError('the name of an input is empty');
  const name = typeof file === 'string' ? file : 'standard input';
  const refuseAbove = (size: number): void => {
    if (size > maxMebibytes * MEBIBYTE) throw new InputError(`${name}: larger than ${maxMebibytes} MiB`);
  };
  return explainSystemErrors(`${name}: cannot read`, () => {
    const input = typeof file === 'string' ? (descriptorFor(file) ?? file) : file;
    const descriptor = typeof input === 'string' ? fs.openSync(input, 'r') : input;
    noteInput(input);
    try {
      const { size } = fs.fstatSync(descriptor);
      refuseAbove(size);
      let buffer = new Uint8Array(size + CHUNK_BYTES);
      for (let length = 0; ;) {
        const count = readSome(descriptor, buffer.subarray(length));
        if (count === 0) return buffer.subarray(0, length);
        refuseAbove((length += count));
        if (length < buffer.length) continue;
        const larger = new Uint8Array(2 * length);
        larger.set(buffer);
        buffer = larger;
      }
    } finally {
      if (descriptor !== input) fs.closeSync(descriptor);
    }
  });
}
