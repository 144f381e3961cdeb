import type { FlagName, FlagRule, Size } from '../../generated/support/cpu-description.js';
import type { CpuLayout } from './layout.js';

/** Where an instruction goes on. `repeat` is the same instruction again, for its next item. */
export type Flow = 'next' | 'jump' | 'call' | 'return' | 'repeat';

/** A 32-bit integer: a constant, or whatever the engine uses for one that it does not know yet. */
export type Int<V> = V | number;

/** 32-bit arithmetic. Comparisons give 0 or 1, and shift counts are 0 to 31. */
export interface Arithmetic<V> {
  add(a: Int<V>, b: Int<V>): Int<V>;
  subtract(a: Int<V>, b: Int<V>): Int<V>;
  multiply(a: Int<V>, b: Int<V>): Int<V>;
  /** Unsigned. The divisor must not be 0. */
  divide(a: Int<V>, b: Int<V>): Int<V>;
  and(a: Int<V>, b: Int<V>): Int<V>;
  or(a: Int<V>, b: Int<V>): Int<V>;
  xor(a: Int<V>, b: Int<V>): Int<V>;
  shiftLeft(a: Int<V>, count: Int<V>): Int<V>;
  shiftRight(a: Int<V>, count: Int<V>): Int<V>;
  shiftRightSigned(a: Int<V>, count: Int<V>): Int<V>;
  equal(a: Int<V>, b: Int<V>): Int<V>;
  /** Unsigned a < b. */
  below(a: Int<V>, b: Int<V>): Int<V>;
  /** Signed a < b. */
  less(a: Int<V>, b: Int<V>): Int<V>;
  countOnes(a: Int<V>): Int<V>;
  leadingZeros(a: Int<V>): Int<V>;
  signExtend(a: Int<V>, size: Size): Int<V>;
  select(condition: Int<V>, ifSet: Int<V>, ifClear: Int<V>): Int<V>;
}

/** A plain function of two numbers, for a result that is too rare to be worth translating. */
export type RareResult = (a: number, b: number) => number;

export type FlagRules = Readonly<Record<FlagName, FlagRule>>;

export interface FlagSink<V> extends Arithmetic<V> {
  set(slot: number, value: Int<V>): void;
}

/** Flags that follow from an instruction's operands. Few are ever read, so the translator puts off working them out. */
export interface FlagFormula {
  readonly operands: 1 | 2;
  readonly outputs: readonly FlagName[];
  apply<V>(c: FlagSink<V>, rules: FlagRules, size: Size, a: Int<V>, b: Int<V>, carry: Int<V>): void;
}

export interface Successors {
  taken<V>(c: Core<V>): void;
  notTaken<V>(c: Core<V>): void;
}

/**
 * All that an instruction can do. Operations are written once against this; the interpreter's core computes
 * numbers, and the translator's emits code. Bytes and words are always zero-extended.
 */
export interface Core<V> extends FlagSink<V> {
  readonly layout: CpuLayout;
  /** The register bank that the instruction started in. */
  readonly bank: number;
  readonly nextAddress: number;
  /** What the instruction has done so far: its jump, and the time that the manual allows for its accesses. */
  readonly flow: Flow;
  readonly accessStates: number;

  get(slot: number): Int<V>;
  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: Int<V>, b: Int<V>, carry: Int<V>): void;
  load(address: Int<V>, size: Size): Int<V>;
  store(address: Int<V>, size: Size, value: Int<V>): void;
  /** `rare(a, b)` if the condition is set, else `usual`. */
  selectRare(condition: Int<V>, usual: Int<V>, rare: RareResult, a: Int<V>, b: Int<V>): Int<V>;
  jump(target: Int<V>, flow: Flow): void;
  /** Must come last; each way must `end` the instruction. */
  branch(condition: Int<V>, successors: Successors): void;
  /** Ends the instruction, which took this long apart from its data accesses. */
  end(states: Int<V>): void;
}

export const bitsIn = (size: Size): number => size * 8;

export const maskFor = (size: Size): number => (-1 >>> (32 - bitsIn(size))) | 0;

export const truncate = <V>(c: Arithmetic<V>, value: Int<V>, size: Size): Int<V> => c.and(value, maskFor(size));

export const bitOf = <V>(c: Arithmetic<V>, value: Int<V>, position: Int<V>): Int<V> =>
  c.and(c.shiftRight(value, position), 1);

export const signOf = <V>(c: Arithmetic<V>, value: Int<V>, size: Size): Int<V> => bitOf(c, value, bitsIn(size) - 1);

export const not = <V>(c: Arithmetic<V>, condition: Int<V>): Int<V> => c.xor(condition, 1);
