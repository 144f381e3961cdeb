// The formulas for the flags of additions, subtractions and logical results. They are apart from the operations so that
// the translator can apply them lazily, only when a flag is read.
import type { FlagRule, Size } from '../../generated/support/cpu-description.js';
import { bitOf, not, signOf, truncate, type Arithmetic, type FlagFormula, type FlagSink, type Int } from './core.js';
import { Slot } from './layout.js';

/** Whether the spec lets the operation compute a flag. Otherwise the flag is kept, or forced to 0 or 1. */
export const isComputed = (rule: FlagRule): boolean => rule !== '-' && rule !== '0' && rule !== '1';

/** Sets a flag only if the instruction's rule for it says that it is computed. */
export function setComputedFlag<V>(c: FlagSink<V>, slot: number, rule: FlagRule, value: Int<V>): void {
  if (isComputed(rule)) c.set(slot, value);
}

export const parityOf = <V>(c: Arithmetic<V>, value: Int<V>): Int<V> => not(c, c.and(c.countOnes(value), 1));

/** The carry from bit 3 to bit 4, for bytes and words. It is undefined for longs (CPU manual p7), and 0 here. */
export const halfCarry = <V>(c: Arithmetic<V>, a: Int<V>, b: Int<V>, result: Int<V>, size: Size): Int<V> =>
  size === 4 ? 0 : bitOf(c, c.xor(c.xor(a, b), result), 4);

export const sumFlags: FlagFormula = {
  operands: 2,
  outputs: ['S', 'Z', 'H', 'V', 'C'],
  apply(c, rules, size, a, b, carry) {
    const result = truncate(c, c.add(c.add(a, b), carry), size);
    setComputedFlag(c, Slot.S, rules.S, signOf(c, result, size));
    setComputedFlag(c, Slot.Z, rules.Z, c.equal(result, 0));
    setComputedFlag(c, Slot.H, rules.H, halfCarry(c, a, b, result, size));
    setComputedFlag(c, Slot.V, rules.V, signOf(c, c.and(c.xor(a, result), c.xor(b, result)), size));
    setComputedFlag(c, Slot.C, rules.C, c.or(c.below(result, a), c.and(carry, c.equal(result, a))));
  },
};

export const differenceFlags: FlagFormula = {
  operands: 2,
  outputs: ['S', 'Z', 'H', 'V', 'C'],
  apply(c, rules, size, a, b, borrow) {
    const result = truncate(c, c.subtract(c.subtract(a, b), borrow), size);
    const sign = signOf(c, result, size);
    const borrowsOnTie = c.and(borrow, c.equal(a, b));
    // V is set if the result's sign differs from the sign of the true difference. In this form, the translator can
    // reduce a signed condition (S xor V) to one comparison.
    const negative = c.or(c.less(c.signExtend(a, size), c.signExtend(b, size)), borrowsOnTie);
    setComputedFlag(c, Slot.S, rules.S, sign);
    setComputedFlag(c, Slot.Z, rules.Z, c.equal(a, truncate(c, c.add(b, borrow), size)));
    setComputedFlag(c, Slot.H, rules.H, halfCarry(c, a, b, result, size));
    setComputedFlag(c, Slot.V, rules.V, c.xor(sign, negative));
    setComputedFlag(c, Slot.C, rules.C, c.or(c.below(a, b), borrowsOnTie));
  },
};

export const resultFlags: FlagFormula = {
  operands: 1,
  outputs: ['S', 'Z', 'V'],
  apply(c, rules, size, result) {
    setComputedFlag(c, Slot.S, rules.S, signOf(c, result, size));
    setComputedFlag(c, Slot.Z, rules.Z, c.equal(result, 0));
    setComputedFlag(c, Slot.V, rules.V, parityOf(c, result));
  },
};

export const FLAG_FORMULAS = [sumFlags, differenceFlags, resultFlags];
