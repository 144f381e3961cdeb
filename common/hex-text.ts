// Hex numbers without the `0x` prefix, as listings, dumps, traces and image records print them.
import { hex } from './hex.js';

/** At least `count` upper-case digits. */
export const hexDigits = (value: number, count: number): string => hex(value, count).replace('0x', '');

/** The two digits of each byte value, for code that prints millions of bytes. */
export const HEX_PAIRS: readonly string[] = Array.from({ length: 256 }, (_, byte) => hexDigits(byte, 2));

/** For example `47 00 30`. */
export const hexBytes = (bytes: ArrayLike<number>): string => Array.from(bytes, (byte) => HEX_PAIRS[byte]).join(' ');
