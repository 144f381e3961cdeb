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

/** Records a misuse if `condition` is 1. Where the condition is the constant 0, the translator emits nothing. */
export function noteMisuse<V>(c: Core<V>, misuse: Misuse, condition: Int<V>): void {
  if (condition === 0) return;
  c.set(Slot.misuse, c.select(condition, misuse, c.get(Slot.misuse)));
  c.set(Slot.yield, c.or(c.get(Slot.yield), condition));
}
