import type { Size } from '../../generated/support/cpu-description.js';

// The bus keeps one attribute byte for each address. Loading as many of them as an access has bytes tells in one step
// whether it is plain memory, and what it costs, whatever its alignment and whichever areas it straddles.

export const READABLE = 0x80;
/** Clear on ROM, and on RAM that holds decoded instructions. */
export const WRITABLE = 0x40;
/** The low three bits are the states for this byte if it comes first in an access; the next three, if it does not. */
export const MAX_BYTE_STATES = 7;
export const LATER_SHIFT = 3;

const spread = (byte: number, size: Size): number => ((byte * 0x01010101) >> 0) & (-1 >>> (32 - size * 8));

export const timingAttribute = (first: number, later: number): number => first | (later << LATER_SHIFT);

/** The bits that are all set if an access may go straight to the window. */
export const permissionMask = (size: Size, writing: boolean): number => spread(writing ? WRITABLE : READABLE, size);

/** The bits that give an access's time. */
export const timingMask = (size: Size): number =>
  (spread(MAX_BYTE_STATES << LATER_SHIFT, size) & ~0xff) | MAX_BYTE_STATES;

/** The bits that matter to an access. Where they are equal, so are its permission and its time. */
export const signatureMask = (size: Size, writing: boolean): number => permissionMask(size, writing) | timingMask(size);

export const LATER_BYTES = 0x070707;

export function statesOf(signature: number): number {
  const later = (signature >>> (8 + LATER_SHIFT)) & LATER_BYTES;
  // The multiplication adds the three bytes up.
  return (signature & MAX_BYTE_STATES) + ((Math.imul(later, 0x010101) >>> 16) & 0xff);
}

/** Whether an access with this signature takes as long as one at an even address whose attributes are these. */
export const isAligned = (signature: number, size: Size, attributes: number): boolean =>
  ((signature ^ attributes) & timingMask(size)) === 0;
