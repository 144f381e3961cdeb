import type { Block } from './blocks.js';

/** Short blocks share one check of the time, as long as together they take no more than this. */
const MAX_STATES_PER_CHECK = 80;

/** Decides what each jump between blocks must do, now that it is known what its target needs. */
export function linkBlocks(blocks: readonly Block[]): void {
  for (const block of blocks.toReversed()) {
    for (const goto of block.gotos) {
      const { target, flags } = goto;
      const together = goto.maxStates + target.states;
      // Only a jump forward has a target whose time is final.
      goto.checksTime = target.label <= block.label || together > MAX_STATES_PER_CHECK;
      if (!goto.checksTime) block.states = Math.max(block.states, together);

      if ((flags.dirty & target.neededFlags) !== 0) flags.store(goto.before, target.usedFlags);
      else if (goto.checksTime) flags.store(goto.ifOutOfTime, 0);
    }
  }
}
