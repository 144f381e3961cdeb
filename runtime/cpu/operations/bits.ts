// Operations on single bits and on the carry flag, and the bit searches.
import { bitOf, bitsIn, not, type Core, type Int } from '../core.js';
import { setComputedFlag } from '../flag-formulas.js';
import { Slot } from '../layout.js';
import { Misuse, noteMisuse } from '../misuse.js';
import { read, write } from '../operands.js';
import type { InstructionOf, Operation, Operations } from './operation.js';

type IntoCarry = 'LDCF' | 'ANDCF' | 'ORCF' | 'XORCF';
type Change = 'RES' | 'SET' | 'CHG' | 'TSET';
type Combine = <V>(c: Core<V>, a: Int<V>, b: Int<V>) => Int<V>;

/** The bit number that the first operand gives. It is 0 to 15, even when the other operand is a byte. */
function bitNumber<V>(c: Core<V>, instruction: InstructionOf<IntoCarry | Change | 'STCF' | 'BIT'>): Int<V> {
  const { operation, operands, size } = instruction;
  const position = c.and(read(c, operands[0], 1), 15);
  // The manual defines the result of a bit number above 7 in a byte only for STCF.
  if (size === 1 && operation !== 'STCF') noteMisuse(c, Misuse.missingBit, c.below(bitsIn(size) - 1, position));
  return position;
}

const intoCarry =
  (combine: Combine): Operation<IntoCarry> =>
  (c, instruction) => {
    const { operands, size, flags } = instruction;
    const position = bitNumber(c, instruction);
    const carry = c.get(Slot.C);
    const combined = combine(c, carry, bitOf(c, read(c, operands[1], size), position));
    // For a bit number above 7 in a byte, C is undefined. We keep its value.
    setComputedFlag(c, Slot.C, flags.C, c.select(c.below(position, bitsIn(size)), combined, carry));
  };

const change =
  (combine: Combine): Operation<Change> =>
  (c, instruction) => {
    const { operands, size, flags } = instruction;
    const mask = c.shiftLeft(1, c.and(bitNumber(c, instruction), bitsIn(size) - 1));
    const value = read(c, operands[1], size);
    setComputedFlag(c, Slot.Z, flags.Z, c.equal(c.and(value, mask), 0));
    write(c, operands[1], size, combine(c, value, mask));
  };

const search =
  (isolate: <V>(c: Core<V>, value: Int<V>) => Int<V>): Operation<'BS1F' | 'BS1B'> =>
  (c, { operands: [result, source], size, flags }) => {
    const value = read(c, source, size);
    const none = c.equal(value, 0);
    // When no bit is set, A is undefined. We keep its value.
    write(c, result, 1, c.select(none, read(c, result, 1), c.subtract(31, c.leadingZeros(isolate(c, value)))));
    setComputedFlag(c, Slot.V, flags.V, none);
  };

const complementInto =
  (source: number): Operation<'CCF' | 'ZCF'> =>
  (c, { flags }) => {
    setComputedFlag(c, Slot.C, flags.C, not(c, c.get(source)));
    // The manual leaves H undefined. Real chips clear it.
    setComputedFlag(c, Slot.H, flags.H, 0);
  };

export const bits: Operations<IntoCarry | Change | 'STCF' | 'BIT' | 'BS1F' | 'BS1B' | 'CCF' | 'ZCF'> = {
  LDCF: intoCarry((_c, _carry, bit) => bit),
  ANDCF: intoCarry((c, carry, bit) => c.and(carry, bit)),
  ORCF: intoCarry((c, carry, bit) => c.or(carry, bit)),
  XORCF: intoCarry((c, carry, bit) => c.xor(carry, bit)),

  STCF(c, instruction) {
    const { operands, size } = instruction;
    const position = bitNumber(c, instruction);
    const others = c.and(read(c, operands[1], size), c.xor(c.shiftLeft(1, position), -1));
    write(c, operands[1], size, c.or(others, c.shiftLeft(c.get(Slot.C), position)));
  },

  BIT(c, instruction) {
    const { operands, size, flags } = instruction;
    const mask = c.shiftLeft(1, bitNumber(c, instruction));
    setComputedFlag(c, Slot.Z, flags.Z, c.equal(c.and(read(c, operands[1], size), mask), 0));
  },

  RES: change((c, value, mask) => c.and(value, c.xor(mask, -1))),
  SET: change((c, value, mask) => c.or(value, mask)),
  CHG: change((c, value, mask) => c.xor(value, mask)),
  TSET: change((c, value, mask) => c.or(value, mask)),
  BS1F: search((c, value) => c.and(value, c.subtract(0, value))),
  BS1B: search((_c, value) => value),
  CCF: complementInto(Slot.C),
  ZCF: complementInto(Slot.Z),
};
