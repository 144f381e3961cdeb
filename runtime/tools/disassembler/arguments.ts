// Checks the arguments that users pass to `disassemble` and `disassembleImage`.
import { bytes, flag, isArrayLike, isUint8Array, iterableOf } from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { aChip, address, anImage } from '../../api/arguments.js';
import type { DisassemblyOptions } from './types.js';

/** More bytes than any instruction has. Only these are checked, as a caller may pass its whole memory on every call. */
const BYTES_CHECKED = 8;

export function checkDisassemble(code: unknown, at: unknown): void {
  if (!isUint8Array(code)) {
    bytes(isArrayLike(code) ? Array.prototype.slice.call(code, 0, BYTES_CHECKED) : code, 'disassemble: the code');
  }
  address(at, 'disassemble: the address');
}

const disassemblyOptions = optionsOf<DisassemblyOptions>(
  { entries: iterableOf(address), follow: flag, chip: aChip },
  { entries: 'entry entrypoint entrypoints start starts' },
);

export function checkDisassembleImage(image: unknown, options: unknown): void {
  anImage(image, 'disassembleImage: the image');
  disassemblyOptions(options, 'disassembleImage');
}
