// What the CPU keeps on its stack, for code that looks on without changing anything.
import type { CpuDescription } from '../../generated/support/cpu-description.js';
import { maskOf } from '../../generated/support/fields.js';
import type { CpuContext } from './cpu-context.js';

/** A call pushes PC. An interrupt pushes PC and then SR. */
export const ADDRESS_BYTES = 4;
export const STATUS_BYTES = 2;

export function stackPointerOf({ slots, engine }: CpuContext): number {
  const { layout } = engine.interpreter;
  return slots[layout.slotOf(layout.implied.XSP, 0)] & layout.addressMask;
}

/** How many handlers have been entered and not left. It is negative after a RETI that ended none. */
export const nestingOf = ({ slots, engine }: CpuContext): number =>
  (slots[engine.interpreter.layout.nestingSlot] << 16) >> 16;

/** Whether a word has the fixed bits of SR. */
export function looksLikeStatus(word: number, { fixedOnes, flags, IFF, RFP }: CpuDescription['status']): boolean {
  const variable = Object.values(flags).reduce((mask, bit) => mask | (1 << bit), maskOf(IFF) | maskOf(RFP));
  return (word & ~variable) === fixedOnes;
}
