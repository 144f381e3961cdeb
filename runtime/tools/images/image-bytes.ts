// Helpers for reading the bytes of an image's segments.
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { Image, Segment } from '../../memory/image.js';

export const endOf = ({ address, bytes }: Segment): number => address + bytes.length;

export const holds = (segment: Segment, address: number): boolean =>
  address >= segment.address && address < endOf(segment);

export const littleEndian = (bytes: Uint8Array): number => bytes.reduceRight((value, byte) => value * 256 + byte, 0);

export function segmentAt({ segments }: Image, address: number): Segment | undefined {
  for (let low = 0, high = segments.length; low < high;) {
    const middle = (low + high) >> 1;
    const segment = segments[middle];
    if (holds(segment, address)) return segment;
    if (address < segment.address) high = middle;
    else low = middle + 1;
  }
  return undefined;
}

/** Up to `length` bytes from `address`. There are fewer if the segment ends first. */
export function bytesAt(image: Image, address: number, length = Infinity): Uint8Array {
  const segment = segmentAt(image, address);
  return segment?.bytes.subarray(address - segment.address, address - segment.address + length) ?? new Uint8Array();
}

/** The number of equal bytes at the start. */
export function runLength(bytes: Uint8Array): number {
  const end = bytes.findIndex((byte) => byte !== bytes[0]);
  return end < 0 ? bytes.length : end;
}

/** One of two sources that give a byte for the same address. `source` is a file name, or `FILE:LINE`. */
interface SourcedByte {
  readonly source: string;
  readonly byte: number;
}

/** The error for two records or images that give different bytes for one address. */
export const overlapError = (address: number, first: SourcedByte, second: SourcedByte): InputError =>
  new InputError(
    `${second.source}: conflicting overlap at ${hex(address, 6)}: ` +
      `it is ${hex(second.byte)} here, and ${hex(first.byte)} in ${first.source}`,
  );
