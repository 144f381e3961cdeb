// The fourth pass decides what each jump between blocks must do: whether it checks the time, and whether it stores the
// flags. It runs after lowering, when it is known what each target needs.
import type { Block } from './blocks.js';

/** Short blocks share one check of the time, as long as together they take at most this many states. */
const MAX_STATES_PER_CHECK = 80;

/** With `singleStep`, each block is one instruction, which may start while any time is left. */
export function linkBlocks(blocks: readonly Block[], singleStep: boolean): void {
  for (const block of blocks.toReversed()) {
    if (singleStep) block.states = 1;
    for (const goto of block.gotos) {
      const { target, flags } = goto;
      const together = goto.maxStates + target.states;
      // Blocks are visited last to first, so the target's time is final only for a jump forward.
      goto.checksTime =
        singleStep || target.label <= block.label || target.followsLoop || together > MAX_STATES_PER_CHECK;
      if (!goto.checksTime) block.states = Math.max(block.states, together);

      if ((flags.dirty & target.neededFlags) !== 0) flags.store(goto.before, target.usedFlags);
      else if (goto.checksTime) flags.store(goto.ifOutOfTime, 0);
    }
  }
}
