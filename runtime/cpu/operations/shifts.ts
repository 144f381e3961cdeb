// Shifts and rotations.
import type { Size } from '../../../generated/support/cpu-description.js';
import type { Decoded } from '../../../generated/support/instruction.js';
import { bitOf, bitsIn, signOf, truncate, type Core, type Int } from '../core.js';
import { setComputedFlag, resultFlags } from '../flag-formulas.js';
import { Slot } from '../layout.js';
import { read, write } from '../operands.js';
import type { Operation, Operations } from './operation.js';

type Shift = 'RLC' | 'RRC' | 'RL' | 'RR' | 'SLA' | 'SLL' | 'SRA' | 'SRL';

/** Returns the result, which may have extra bits above its size, and the last bit that was shifted out. */
type Move = <V>(c: Core<V>, value: Int<V>, count: Int<V>, size: Size) => readonly [result: Int<V>, carry: Int<V>];

/** The count, 1 to 16. The memory forms have no count operand, and shift by one bit. */
export function shiftCount<V>(c: Core<V>, { operands }: Decoded): Int<V> {
  return operands.length === 1 ? 1 : c.add(c.and(c.subtract(read(c, operands[0], 1), 1), 15), 1);
}

const shift =
  (move: Move): Operation<Shift> =>
  (c, instruction) => {
    const { operands, size, flags } = instruction;
    const target = operands[operands.length - 1];
    const [moved, carry] = move(c, read(c, target, size), shiftCount(c, instruction), size);
    const result = truncate(c, moved, size);
    write(c, target, size, result);
    c.setFlags(resultFlags, flags, size, result, 0, 0);
    setComputedFlag(c, Slot.C, flags.C, carry);
  };

const left: Move = (c, value, count, size) => [
  c.shiftLeft(value, count),
  signOf(c, c.shiftLeft(value, c.subtract(count, 1)), size),
];

/** `count` is 0 to `width`, and `value` has no bits above `width`. */
const rotateLeft = <V>(c: Core<V>, value: Int<V>, count: Int<V>, width: number): Int<V> =>
  c.or(c.shiftLeft(value, c.and(count, 31)), c.shiftRight(value, c.and(c.subtract(width, count), 31)));

/** Rotates a byte or a word through the carry. Together they fit in 32 bits, so they rotate as one value. */
function rotateRing<V>(c: Core<V>, value: Int<V>, count: Int<V>, size: Size, leftward: boolean): [Int<V>, Int<V>] {
  const width = bitsIn(size) + 1;
  const places = c.select(c.below(count, width), count, c.subtract(count, width));
  const ring = c.or(value, c.shiftLeft(c.get(Slot.C), bitsIn(size)));
  const rotated = rotateLeft(c, ring, leftward ? places : c.subtract(width, places), width);
  return [rotated, bitOf(c, rotated, bitsIn(size))];
}

const digits =
  (rotate: <V>(c: Core<V>, digit: Int<V>, byte: Int<V>) => readonly [Int<V>, Int<V>]): Operation<'RLD' | 'RRD'> =>
  (c, instruction) => {
    const [accumulator, memory] = instruction.operands;
    const old = read(c, accumulator, 1);
    const [digit, byte] = rotate(c, c.and(old, 0x0f), read(c, memory, 1));
    const result = c.or(c.and(old, 0xf0), digit);
    write(c, memory, 1, byte);
    write(c, accumulator, 1, result);
    c.setFlags(resultFlags, instruction.flags, 1, result, 0, 0);
  };

export const shifts: Operations<Shift | 'RLD' | 'RRD'> = {
  SLA: shift(left),
  SLL: shift(left),
  SRL: shift((c, value, count) => [c.shiftRight(value, count), bitOf(c, value, c.subtract(count, 1))]),
  SRA: shift((c, value, count, size) => {
    const signed = c.signExtend(value, size);
    return [c.shiftRightSigned(signed, count), bitOf(c, signed, c.subtract(count, 1))];
  }),
  RLC: shift((c, value, count, size) => {
    const result = rotateLeft(c, value, c.and(count, bitsIn(size) - 1), bitsIn(size));
    return [result, c.and(result, 1)];
  }),
  RRC: shift((c, value, count, size) => {
    const result = rotateLeft(c, value, c.and(c.subtract(0, count), bitsIn(size) - 1), bitsIn(size));
    return [result, signOf(c, result, size)];
  }),
  RL: shift((c, value, count, size) => {
    if (size < 4) return rotateRing(c, value, count, size, true);
    const incoming = c.or(c.shiftLeft(c.get(Slot.C), 31), c.shiftRight(value, 1));
    const rest = c.subtract(32, count);
    return [c.or(c.shiftLeft(value, count), c.shiftRight(incoming, rest)), bitOf(c, value, rest)];
  }),
  RR: shift((c, value, count, size) => {
    if (size < 4) return rotateRing(c, value, count, size, false);
    const incoming = c.or(c.shiftLeft(value, 1), c.get(Slot.C));
    const result = c.or(c.shiftRight(value, count), c.shiftLeft(incoming, c.subtract(32, count)));
    return [result, bitOf(c, value, c.subtract(count, 1))];
  }),
  RLD: digits((c, digit, byte) => [c.shiftRight(byte, 4), c.or(c.shiftLeft(byte, 4), digit)]),
  RRD: digits((c, digit, byte) => [c.and(byte, 0x0f), c.or(c.shiftLeft(digit, 4), c.shiftRight(byte, 4))]),
};
