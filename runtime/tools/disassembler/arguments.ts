// Checks of what users give to the disassembler.
import { bytes, flag, isArrayLike, isUint8Array, iterableOf } from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { aChip, address, anImage } from '../../api/arguments.js';
import type { DisassemblyOptions } from './types.js';

/** More than any instruction has. A caller may pass all of its memory, for each instruction. */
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
