// The third pass lowers each block's instructions to the intermediate representation (`statements.ts`), by running
// their operations on the emitting core.
import { not } from '../core.js';
import type { Block } from './blocks.js';
import { BANK_KEY_SHIFT, KEY_VALID, Exit, keyOf } from './abi.js';
import type { Step } from './discover.js';
import type { EmittingCore, Outcome } from './emitting-core.js';
import { Path } from './path.js';
import { isAbsentAfter, isAbsentOnEntry } from './presence-guards.js';
import type { Value } from './values.js';

export function lowerBlocks(c: EmittingCore, blocks: readonly Block[]): void {
  const blockStartedBy = new Map(blocks.map((block) => [block.first, block]));

  function follow(step: Step, path: Path): void {
    for (const outcome of c.lower(step.site, path)) {
      const next = successorOf(c, step, outcome);
      if (!next) continue;
      const block = blockStartedBy.get(next);
      if (block) outcome.path.goTo(block);
      else follow(next, outcome.path);
    }
  }

  for (const block of blocks) {
    const path = new Path(block, block.statements);
    const isAbsent = isAbsentOnEntry(path.statements, block.first.site);
    if (isAbsent !== 0) path.exitIf(isAbsent, keyOf(block.address, c.bank) | Exit.codeChanged);
    follow(block.first, path);
  }
}

/** The dispatch key of the instruction that follows an outcome. */
const keyAfter = (c: EmittingCore, { target, bank = c.bank }: Outcome): Value =>
  c.or(target, c.or(c.shiftLeft(bank, BANK_KEY_SHIFT), KEY_VALID));

/** Emits the exits from the region after an instruction, and returns the step that follows if none is taken. */
function successorOf(c: EmittingCore, step: Step, outcome: Outcome): Step | undefined {
  const { path, flow, target, bank = c.bank, yields } = outcome;
  const { address } = step.site;
  if (yields !== 0) path.exitIf(yields, c.or(keyAfter(c, outcome), Exit.yield), address);
  const next = flow === 'next' ? step.next : step.jump;
  // A region is translated for one register bank, so a bank switch exits it.
  if (!next || bank !== c.bank) {
    path.exit(keyAfter(c, outcome), address);
    return undefined;
  }
  if (target !== next.site.address)
    path.exitIf(not(c, c.equal(target, next.site.address)), keyAfter(c, outcome), address);
  const isAbsent = isAbsentAfter(path.statements, next.site, step.site, path.hostCalls > outcome.earlierHostCalls);
  if (isAbsent !== 0) path.exitIf(isAbsent, keyAfter(c, outcome), address);
  return next;
}
