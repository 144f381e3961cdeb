// Addition, subtraction, logic, and the operations on one operand such as NEG, DAA and MINC.
import type { Size } from '../../../generated/support/cpu-description.js';
import type { Decoded } from '../../../generated/support/instruction.js';
import { bitOf, bitsIn, truncate, type Core, type Int } from '../core.js';
import { halfCarry, differenceFlags, setComputedFlag, resultFlags, sumFlags, parityOf } from '../flag-formulas.js';
import { Slot } from '../layout.js';
import { Misuse, noteMisuse } from '../misuse.js';
import { read, write } from '../operands.js';
import type { Operation, Operations } from './operation.js';

type Sized = Decoded & { size: Size };
type Binary = 'ADD' | 'ADC' | 'SUB' | 'SBC' | 'AND' | 'OR' | 'XOR';
type Combine = <V>(c: Core<V>, instruction: Sized, a: Int<V>, b: Int<V>) => Int<V>;

export function add<V>(c: Core<V>, { size, flags }: Sized, a: Int<V>, b: Int<V>, carry: Int<V> = 0): Int<V> {
  const result = truncate(c, c.add(c.add(a, b), carry), size);
  c.setFlags(sumFlags, flags, size, a, b, carry);
  if (flags.V === 'P') c.set(Slot.V, parityOf(c, result));
  return result;
}

export function subtract<V>(c: Core<V>, { size, flags }: Sized, a: Int<V>, b: Int<V>, borrow: Int<V> = 0): Int<V> {
  const result = truncate(c, c.subtract(c.subtract(a, b), borrow), size);
  c.setFlags(differenceFlags, flags, size, a, b, borrow);
  if (flags.V === 'P') c.set(Slot.V, parityOf(c, result));
  return result;
}

function logic<V>(c: Core<V>, { size, flags }: Sized, result: Int<V>): Int<V> {
  c.setFlags(resultFlags, flags, size, result, 0, 0);
  // V is undefined for longs (CPU manual p7).
  if (size === 4) setComputedFlag(c, Slot.V, flags.V, 0);
  return result;
}

const binary =
  (combine: Combine): Operation<Binary> =>
  (c, instruction) => {
    const { operands, size } = instruction;
    write(c, operands[0], size, combine(c, instruction, read(c, operands[0], size), read(c, operands[1], size)));
  };

const count =
  (combine: Combine): Operation<'INC' | 'DEC'> =>
  (c, instruction) => {
    const { operands, size } = instruction;
    write(c, operands[1], size, combine(c, instruction, read(c, operands[1], size), operands[0].value));
  };

type Unary = 'NEG' | 'CPL' | 'EXTZ' | 'EXTS' | 'PAA' | 'DAA';

const unary =
  (change: <V>(c: Core<V>, instruction: Sized, value: Int<V>) => Int<V>): Operation<Unary> =>
  (c, instruction) => {
    const { operands, size } = instruction;
    write(c, operands[0], size, change(c, instruction, read(c, operands[0], size)));
  };

const half = (size: Size): Size => (size === 4 ? 2 : 1);

function decimalAdjust<V>(c: Core<V>, instruction: Sized, value: Int<V>): Int<V> {
  const { flags, size } = instruction;
  const carry = c.get(Slot.C);
  const low = c.select(c.or(c.get(Slot.H), c.below(9, c.and(value, 0x0f))), 0x06, 0);
  const correction = c.or(low, c.select(c.or(carry, c.below(0x99, value)), 0x60, 0));
  const wide = c.select(c.get(Slot.N), c.subtract(value, correction), c.add(value, correction));
  const result = truncate(c, wide, size);
  c.setFlags(resultFlags, flags, size, result, 0, 0);
  setComputedFlag(c, Slot.H, flags.H, halfCarry(c, value, correction, result, size));
  setComputedFlag(c, Slot.C, flags.C, c.or(carry, bitOf(c, wide, 8)));
  return result;
}

type Modulo = 'MINC1' | 'MINC2' | 'MINC4' | 'MDEC1' | 'MDEC2' | 'MDEC4';

/**
 * MINC and MDEC step a register round a circular buffer. Real chips test a mask, not the remainder, which makes a
 * difference for misaligned values.
 */
const modulo =
  (step: number): Operation<Modulo> =>
  (c, { operands: [modulus, target], size }) => {
    const mask = modulus.value - Math.abs(step);
    const isPowerOfTwo = (modulus.value & (modulus.value - 1)) === 0;
    noteMisuse(c, Misuse.badModulus, isPowerOfTwo && mask > 0 && modulus.value < 2 ** bitsIn(size) ? 0 : 1);
    const value = read(c, target, size);
    const atEnd = c.equal(c.and(value, mask), step > 0 ? mask : 0);
    write(c, target, size, c.add(value, c.select(atEnd, step > 0 ? -mask : mask, step)));
  };

export const arithmetic: Operations<Binary | Unary | Modulo | 'CP' | 'INC' | 'DEC'> = {
  ADD: binary(add),
  ADC: binary((c, instruction, a, b) => add(c, instruction, a, b, c.get(Slot.C))),
  SUB: binary(subtract),
  SBC: binary((c, instruction, a, b) => subtract(c, instruction, a, b, c.get(Slot.C))),
  AND: binary((c, instruction, a, b) => logic(c, instruction, c.and(a, b))),
  OR: binary((c, instruction, a, b) => logic(c, instruction, c.or(a, b))),
  XOR: binary((c, instruction, a, b) => logic(c, instruction, c.xor(a, b))),
  CP(c, instruction) {
    const { operands, size } = instruction;
    subtract(c, instruction, read(c, operands[0], size), read(c, operands[1], size));
  },
  INC: count(add),
  DEC: count(subtract),
  NEG: unary((c, instruction, value) => subtract(c, instruction, 0, value)),
  CPL: unary((c, _, value) => c.xor(value, -1)),
  EXTZ: unary((c, { size }, value) => truncate(c, value, half(size))),
  EXTS: unary((c, { size }, value) => c.signExtend(value, half(size))),
  PAA: unary((c, _, value) => c.add(value, c.and(value, 1))),
  DAA: unary(decimalAdjust),
  MINC1: modulo(1),
  MINC2: modulo(2),
  MINC4: modulo(4),
  MDEC1: modulo(-1),
  MDEC2: modulo(-2),
  MDEC4: modulo(-4),
};
