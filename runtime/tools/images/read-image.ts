// Reads an image file in any of the formats in formats.ts.
import { unlessIndex } from '../../../common/arguments/checks.js';
import { InputError } from '../../../common/input-error.js';
import { cpuOf } from '../../api/chips/catalogue.js';
import { checkInterleave, checkReadImage } from './arguments.js';
import { detectFormat, FORCE_RAW_HINT } from './detect-format.js';
import { formatOfName, IMAGE_CODECS } from './formats.js';
import type { ImageFile, ReadImageOptions } from './types.js';

/** Reads Intel HEX, Motorola S-records or a raw binary. A damaged file throws an `InputError`. */
export function readImage(content: Uint8Array | ArrayBuffer | string, options: ReadImageOptions = {}): ImageFile {
  checkReadImage(content, unlessIndex(options, arguments.length));
  const { base } = options;
  const cpu = cpuOf(options.chip);
  const name = String(options.name ?? 'image');
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : new Uint8Array(content);
  if (bytes.length === 0) throw new InputError(`${name}: the file is empty`);
  const format = options.format ?? detectFormat(bytes, { name, base, cpu });
  if (format === 'raw' && typeof content === 'string') {
    throw new InputError(`${name}: this is neither Intel HEX nor S-records; pass a raw image as bytes`);
  }
  if (typeof format === 'object') throw new InputError(`${name}: ${format.refusal}`);

  try {
    return { name, format, ...IMAGE_CODECS[format].read(bytes, { name, base, cpu }) };
  } catch (error) {
    const mayBeDump = base !== undefined || formatOfName(name) === 'raw' || bytes.includes(0);
    if (error instanceof InputError && options.format === undefined && format !== 'raw' && mayBeDump)
      throw new InputError(`${error.message}\n  hint: ${FORCE_RAW_HINT}`);
    throw error;
  }
}

/** Joins the dumps of two 8-bit ROMs on a 16-bit bus: one holds the even bytes, and the other the odd bytes. */
export function interleave(even: Uint8Array, odd: Uint8Array): Uint8Array {
  checkInterleave(even, odd);
  if (even.length !== odd.length) {
    throw new InputError(`the even and odd halves differ in size: ${even.length} and ${odd.length} bytes`);
  }
  const whole = new Uint8Array(2 * even.length);
  for (let index = 0; index < even.length; index++) {
    whole[2 * index] = even[index];
    whole[2 * index + 1] = odd[index];
  }
  return whole;
}
