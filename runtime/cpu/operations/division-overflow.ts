// The results of a division that overflows or divides by zero, which the manual does not give. These rules reproduce
// what others have measured on a 900/H with byte divisors. We assume that word divisors behave in the same way. Each
// rule returns the remainder in the upper half and the quotient in the lower half.
import type { RareResult } from '../core.js';

function pack(bits: number, quotient: number, remainder: number): number {
  const mask = 2 ** bits - 1;
  return ((remainder & mask) << bits) | (quotient & mask);
}

const unsigned =
  (bits: number): RareResult =>
  (dividendBits, divisor) => {
    const dividend = dividendBits >>> 0;
    const range = 2 ** bits;
    const excess = dividend - 2 * range * divisor;
    if (excess < 0) return pack(bits, Math.floor(dividend / divisor), dividend % divisor);
    const step = range - divisor;
    return pack(bits, 2 * range - 1 - Math.floor(excess / step), (excess % step) + divisor);
  };

/** A non-restoring divider whose partial remainder is one bit wider than the divisor. Both inputs are signed. */
const signed =
  (bits: number): RareResult =>
  (dividend, divisor) => {
    const wrap = (value: number): number => (value << (31 - bits)) >> (31 - bits);
    const mask = 2 ** bits - 1;
    const magnitude = Math.abs(divisor);
    let partial = dividend >> bits;
    let quotient = dividend & mask;
    if (magnitude > 0 && Math.abs(partial) >= magnitude) partial -= Math.sign(partial) * magnitude;
    for (let step = 0; step < bits; step++) {
      partial = wrap((partial << 1) | (quotient >> (bits - 1)));
      partial = wrap(partial < 0 ? partial + magnitude : partial - magnitude);
      quotient = ((quotient << 1) & mask) | (~(partial >> (bits - 1)) & 1);
    }

    const last = quotient & 1;
    const negated = Number(divisor < 0);
    const finish = (remainder: number, carry: number): number =>
      pack(bits, (negated ? ~quotient : quotient) + carry, remainder);
    if (partial === 0 || (dividend < 0 && partial === -magnitude)) return finish(0, negated);
    if (partial < 0 !== dividend < 0) return finish(partial + (dividend < 0 ? -magnitude : magnitude), negated ^ last);
    return finish(partial, Number(negated === last && (quotient !== 0 || negated === 1)));
  };

export const overflowedDivision = {
  unsigned: { byte: unsigned(8), word: unsigned(16) },
  signed: { byte: signed(8), word: signed(16) },
} as const;
