// Uses of an instruction that the manual forbids. The instruction runs, and the machine reports it afterwards.
import type { Core, Int } from './core.js';
import { Slot } from './layout.js';

export enum Misuse {
  unassignedControlRegister = 1,
  popStatusWhileEnabled,
  fixedBitCleared,
  missingBit,
  badModulus,
}

/** `condition` is 0 or 1. Where it is known to be 0, the translator emits nothing. */
export function noteMisuse<V>(c: Core<V>, misuse: Misuse, condition: Int<V>): void {
  if (condition === 0) return;
  c.set(Slot.misuse, c.select(condition, misuse, c.get(Slot.misuse)));
  c.set(Slot.yield, c.or(c.get(Slot.yield), condition));
}
