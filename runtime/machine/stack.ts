// What the CPU keeps on its stack, for code that looks on without changing anything.
import type { CpuDescription } from '../../generated/support/cpu-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { System } from './system.js';

/** A call pushes PC. An interrupt pushes PC and then SR. */
export const ADDRESS_BYTES = 4;
export const STATUS_BYTES = 2;

export function stackPointerOf({ cells, engine }: System): number {
  const { layout } = engine.evaluator;
  return cells[layout.cellOf(layout.implied.XSP, 0)] & layout.addressMask;
}

/** How many handlers have been entered and not left. It is negative after a RETI that ended none. */
export const nestingOf = ({ cells, engine }: System): number =>
  (cells[engine.evaluator.layout.nestingCell] << 16) >> 16;

/** Whether a word has the fixed bits of SR. */
export function looksLikeStatus(word: number, { fixedOnes, flags, IFF, RFP }: CpuDescription['status']): boolean {
  const variable = Object.values(flags).reduce((mask, bit) => mask | (1 << bit), maskOf(IFF) | maskOf(RFP));
  return (word & ~variable) === fixedOnes;
}
