// Helpers that inspect the CPU's stack without changing it, for diagnostics and the debugger.
import type { CpuDescription } from '../../generated/support/cpu-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { CpuContext } from './cpu-context.js';

/** The size of PC on the stack. A call pushes only PC. */
export const ADDRESS_BYTES = 4;
/** The size of SR on the stack. An interrupt pushes PC and then SR. */
export const STATUS_BYTES = 2;

export function stackPointerOf({ slots, engine }: CpuContext): number {
  const { layout } = engine.interpreter;
  return slots[layout.slotOf(layout.implied.XSP, 0)] & layout.addressMask;
}

/** The interrupt nesting count. It is negative after a RETI that had no matching interrupt. */
export const nestingOf = ({ slots, engine }: CpuContext): number =>
  (slots[engine.interpreter.layout.nestingSlot] << 16) >> 16;

/** Whether a word could be a saved SR, because its fixed bits have the right values. */
export function looksLikeStatus(word: number, { fixedOnes, flags, IFF, RFP }: CpuDescription['status']): boolean {
  const variable = Object.values(flags).reduce((mask, bit) => mask | (1 << bit), maskOf(IFF) | maskOf(RFP));
  return (word & ~variable) === fixedOnes;
}
