import { chip as builtInChip } from '../../../generated/chip.js';
import { unlessIndex } from '../../../common/arguments/checks.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { decodeText } from '../../../common/decode-text.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { Segment } from '../../memory/image.js';
import { checkInterleave, checkReadImage } from './arguments.js';
import { detectFormat, FORCING_RAW, formatOfName, type ImageFormat } from './detect-format.js';
import { readIntelHex } from './intel-hex.js';
import type { NamedImage } from './merge-images.js';
import { readSRecords } from './s-records.js';

export interface ReadImageOptions {
  /** The file's name, for messages. */
  readonly name?: string;
  /** Where a raw image starts. By default it ends at the top of the address space. */
  readonly base?: number;
  /** By default the content tells. */
  readonly format?: ImageFormat;
  readonly chip?: ChipDescription;
}

export interface ImageFile extends NamedImage {
  readonly format: ImageFormat;
}

function placeRaw(bytes: Uint8Array, name: string, addressBits: number, base?: number): Segment {
  const address = base ?? Math.max(0, 2 ** addressBits - bytes.length);
  if (!Number.isInteger(address) || address < 0) throw new InputError(`${name}: ${address} is not an address`);
  if (address + bytes.length > 2 ** addressBits) {
    const extent = `${bytes.length} bytes from ${hex(address, 6)}`;
    throw new InputError(`${name}: ${extent} run past the ${addressBits}-bit address space`);
  }
  return { address, bytes };
}

function readRecords(text: string, format: 'hex' | 'srec', name: string, addressBits: number): ImageFile {
  if (text.trim() === '') throw new InputError(`${name}: the file is empty`);
  const { data, entry } = (format === 'hex' ? readIntelHex : readSRecords)(text, name, addressBits);
  const segments = data.segments();
  if (segments.length === 0) throw new InputError(`${name}: the image is empty: none of its records holds data`);
  return { name, format, segments, entry, lineAt: (address) => data.lineAt(address) };
}

/** Reads Intel HEX, Motorola S-records or a raw binary. A damaged file throws an `InputError`. */
export function readImage(content: Uint8Array | ArrayBuffer | string, options: ReadImageOptions = {}): ImageFile {
  checkReadImage(content, unlessIndex(options, arguments.length));
  const { base, chip: { cpu } = builtInChip } = options;
  const name = String(options.name ?? 'image');
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : new Uint8Array(content);
  if (bytes.length === 0) throw new InputError(`${name}: the file is empty`);
  const format = options.format ?? detectFormat(bytes, { name, base, cpu });
  if (format === 'raw' && typeof content === 'string') {
    throw new InputError(`${name}: this is neither Intel HEX nor S-records; pass a raw image as bytes`);
  }
  if (typeof format === 'object') throw new InputError(`${name}: ${format.refusal}`);
  if (format === 'raw') return { name, format, segments: [placeRaw(bytes, name, cpu.addressBits, base)] };

  try {
    return readRecords(decodeText(bytes), format, name, cpu.addressBits);
  } catch (error) {
    const mayBeDump = base !== undefined || formatOfName(name) === 'raw' || bytes.includes(0);
    if (error instanceof InputError && options.format === undefined && mayBeDump)
      throw new InputError(`${error.message}\n  hint: ${FORCING_RAW}`);
    throw error;
  }
}

/** One ROM from the dumps of two 8-bit chips: the even bytes and the odd bytes. */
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
