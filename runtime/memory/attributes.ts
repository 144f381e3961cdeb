// The bus keeps one attribute byte for each address, which holds its permissions and its access time. One load of as
// many attribute bytes as an access has tells whether the access is to plain memory and how long it takes, even if it
// is unaligned or crosses two areas.
//
// The "signature" of an access is those attribute bytes, masked to the bits that matter to the access.
import type { Size } from '../../generated/support/cpu-description.js';
import { byteStates, type BusTiming } from './timing.js';

export const READABLE = 0x80;
/** Clear on ROM. Also clear on RAM that holds decoded instructions, so that self-modifying code is detected. */
export const WRITABLE = 0x40;
/** The most states that an attribute can give for one byte, and the mask of such a field. */
export const MAX_BYTE_STATES = 7;
/** Bits 0 to 2 hold a byte's states when it is the first of an access. Bits 3 to 5 hold them when it is a later one. */
export const LATER_SHIFT = 3;

/** Repeats a byte `size` times. */
const spread = (byte: number, size: Size): number => ((byte * 0x01010101) >> 0) & (-1 >>> (32 - size * 8));

/** The attribute of an address. Memory that is too slow for the timing fields gets 0, and so takes the slow path. */
export function attributeOf(address: number, timing: BusTiming, busCycle: number, permission: number): number {
  const first = byteStates(timing, address, true, busCycle);
  if (first > MAX_BYTE_STATES) return 0;
  return permission | first | (byteStates(timing, address, false, busCycle) << LATER_SHIFT);
}

/** The bits that must all be set for an access to go straight to the memory window. */
export const permissionMask = (size: Size, writing: boolean): number => spread(writing ? WRITABLE : READABLE, size);

/** The bits that give an access's time. */
export const timingMask = (size: Size): number =>
  (spread(MAX_BYTE_STATES << LATER_SHIFT, size) & ~0xff) | MAX_BYTE_STATES;

/** The bits that make up a signature. Accesses with equal signatures have the same permission and the same time. */
export const signatureMask = (size: Size, writing: boolean): number => permissionMask(size, writing) | timingMask(size);

/** Masks the states of the second, third and fourth byte, once they have been shifted down. */
export const LATER_BYTES = 0x070707;

/** The time that an access with this signature takes. */
export function statesOf(signature: number): number {
  const later = (signature >>> (8 + LATER_SHIFT)) & LATER_BYTES;
  // The multiplication adds the three bytes up.
  return (signature & MAX_BYTE_STATES) + ((Math.imul(later, 0x010101) >>> 16) & 0xff);
}

/** Whether an access with this signature has the timing of an aligned access to memory with these attribute bytes. */
export const isAligned = (signature: number, size: Size, attributes: number): boolean =>
  ((signature ^ attributes) & timingMask(size)) === 0;
