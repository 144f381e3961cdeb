// The status register SR and the condition codes. SR is not stored as one word: each flag, the interrupt mask IFF and
// the bank number RFP has its own state slot.
import type { ConditionName } from '../../generated/cpu/index.js';
import type { BitRange } from '../../generated/support/cpu-description.js';
import { bitOf, not, type Core, type Int } from './core.js';
import { Slot, FLAG_NAMES } from './layout.js';
import { Misuse, noteMisuse } from './misuse.js';

type Condition = <V>(c: Core<V>) => Int<V>;

const LT: Condition = (c) => c.xor(c.get(Slot.S), c.get(Slot.V));
const LE: Condition = (c) => c.or(c.get(Slot.Z), LT(c));
const ULE: Condition = (c) => c.or(c.get(Slot.Z), c.get(Slot.C));

const conditions: Record<ConditionName, Condition> = {
  F: () => 0,
  T: () => 1,
  LT,
  GE: (c) => not(c, LT(c)),
  LE,
  GT: (c) => not(c, LE(c)),
  ULE,
  UGT: (c) => not(c, ULE(c)),
  OV: (c) => c.get(Slot.V),
  NOV: (c) => not(c, c.get(Slot.V)),
  MI: (c) => c.get(Slot.S),
  PL: (c) => not(c, c.get(Slot.S)),
  Z: (c) => c.get(Slot.Z),
  NZ: (c) => not(c, c.get(Slot.Z)),
  C: (c) => c.get(Slot.C),
  NC: (c) => not(c, c.get(Slot.C)),
};

export const conditionHolds = <V>(c: Core<V>, name: string): Int<V> => conditions[name as ConditionName](c);

export function readFlags<V>(c: Core<V>): Int<V> {
  const positions = c.layout.description.status.flags;
  const { S, Z, H, V, N, C } = positions;
  const placed = (slot: number, position: number): Int<V> => c.shiftLeft(c.get(slot), position);
  const high = c.or(c.or(placed(Slot.S, S), placed(Slot.Z, Z)), placed(Slot.H, H));
  return c.or(high, c.or(c.or(placed(Slot.V, V), placed(Slot.N, N)), placed(Slot.C, C)));
}

export function writeFlags<V>(c: Core<V>, value: Int<V>): void {
  const positions = c.layout.description.status.flags;
  for (const flag of FLAG_NAMES) c.set(Slot[flag], bitOf(c, value, positions[flag]));
}

export function readStatus<V>(c: Core<V>): Int<V> {
  const { IFF, RFP, fixedOnes } = c.layout.description.status;
  const mode = c.or(c.shiftLeft(c.get(Slot.IFF), IFF.shift), fixedOnes | (c.bank << RFP.shift));
  return c.or(mode, readFlags(c));
}

export function writeStatus<V>(c: Core<V>, value: Int<V>): void {
  const { IFF, RFP } = c.layout.description.status;
  const field = ({ shift, width }: BitRange): Int<V> => c.and(c.shiftRight(value, shift), (1 << width) - 1);
  writeFlags(c, value);
  setInterruptMask(c, field(IFF));
  c.set(Slot.RFP, field(RFP));
}

/** Writes SR for an instruction. Unlike `writeStatus`, it notes a misuse if a bit that must be 1 is written as 0. */
export function loadStatus<V>(c: Core<V>, value: Int<V>): void {
  const { mustWriteOne } = c.layout;
  noteMisuse(c, Misuse.fixedBitCleared, not(c, c.equal(c.and(value, mustWriteOne), mustWriteOne)));
  writeStatus(c, value);
}

export const highestLevel = <V>(c: Core<V>): number => (1 << c.layout.description.status.IFF.width) - 1;

/** If the new mask lets a pending request through, the engine yields, so that the interrupt is taken at once. */
export function setInterruptMask<V>(c: Core<V>, mask: Int<V>): void {
  c.set(Slot.IFF, mask);
  c.set(Slot.yield, c.or(c.get(Slot.yield), not(c, c.less(c.get(Slot.requestedLevel), mask))));
}
