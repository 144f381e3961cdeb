// `Core` is the interface that every operation is written against. The interpreter implements it by computing numbers,
// and the translator by emitting code, so both engines share one definition of each instruction.
import type { FlagName, FlagRule, Size } from '../../generated/support/cpu-description.js';
import type { CpuLayout } from './layout.js';

/** How control leaves an instruction. `repeat` runs the same block instruction again, for its next item. */
export type Flow = 'next' | 'jump' | 'call' | 'return' | 'repeat';

/** A 32-bit integer: a number, or a `V`, which is the engine's type for a value that is known only at run time. */
export type Int<V> = V | number;

/** 32-bit arithmetic. Comparisons give 0 or 1, and shift counts are 0 to 31. */
export interface Arithmetic<V> {
  add(a: Int<V>, b: Int<V>): Int<V>;
  subtract(a: Int<V>, b: Int<V>): Int<V>;
  multiply(a: Int<V>, b: Int<V>): Int<V>;
  /** Unsigned division. The divisor must not be 0. */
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

/** A JavaScript helper for a result that is needed too rarely to be worth translating. */
export type RareResult = (a: number, b: number) => number;

/** What an instruction does to each flag, as its form in the spec says. */
export type FlagRules = Readonly<Record<FlagName, FlagRule>>;

/** The part of `Core` that a flag formula needs. */
export interface FlagSink<V> extends Arithmetic<V> {
  set(slot: number, value: Int<V>): void;
}

/** Computes flags from an instruction's operands. Few flags are ever read, so the translator applies it lazily. */
export interface FlagFormula {
  /** 1 if the formula uses only `a`, and 2 if it uses `b` too. */
  readonly operands: 1 | 2;
  /** The flags that the formula computes. */
  readonly outputs: readonly FlagName[];
  apply<V>(c: FlagSink<V>, rules: FlagRules, size: Size, a: Int<V>, b: Int<V>, carry: Int<V>): void;
}

/** The two ways in which a conditional instruction can continue. */
export interface Successors {
  taken<V>(c: Core<V>): void;
  notTaken<V>(c: Core<V>): void;
}

/** Everything that an instruction can do. Bytes and words are always zero-extended to 32 bits. */
export interface Core<V> extends FlagSink<V> {
  readonly layout: CpuLayout;
  /** The register bank that the instruction started in. */
  readonly bank: number;
  /** The address just after the instruction. */
  readonly nextAddress: number;
  /** `next` until the instruction calls `jump`. */
  readonly flow: Flow;
  /** The states that the manual's count includes for the instruction's data accesses so far. */
  readonly accessStates: number;

  /** Reads a state slot (see `Slot`). */
  get(slot: number): Int<V>;
  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: Int<V>, b: Int<V>, carry: Int<V>): void;
  /** Reads up to four of the instruction's own bytes. That is no data access, and takes no time. */
  fetch(address: number, size: number): Int<V>;
  load(address: Int<V>, size: Size): Int<V>;
  store(address: Int<V>, size: Size, value: Int<V>): void;
  /** Returns `rare(a, b)` if the condition is set, and otherwise `usual`. */
  selectRare(condition: Int<V>, usual: Int<V>, rare: RareResult, a: Int<V>, b: Int<V>): Int<V>;
  jump(target: Int<V>, flow: Flow): void;
  /** Must be the operation's last call. Each successor must `end` the instruction. */
  branch(condition: Int<V>, successors: Successors): void;
  /** Ends the instruction. `states` is its time without its data accesses. */
  end(states: Int<V>): void;
}

export const bitsIn = (size: Size): number => size * 8;

export const maskFor = (size: Size): number => (-1 >>> (32 - bitsIn(size))) | 0;

export const truncate = <V>(c: Arithmetic<V>, value: Int<V>, size: Size): Int<V> => c.and(value, maskFor(size));

export const bitOf = <V>(c: Arithmetic<V>, value: Int<V>, position: Int<V>): Int<V> =>
  c.and(c.shiftRight(value, position), 1);

export const signOf = <V>(c: Arithmetic<V>, value: Int<V>, size: Size): Int<V> => bitOf(c, value, bitsIn(size) - 1);

export const not = <V>(c: Arithmetic<V>, condition: Int<V>): Int<V> => c.xor(condition, 1);
