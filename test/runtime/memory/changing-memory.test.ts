import { describe, it } from 'vitest';
import { assemble, Tmp91c829 } from '../../../runtime/index.js';
import { picker, seeds } from '../../seeded.js';
import { expectSameSnapshot } from '../busy-machine.js';
import { BANKED_BOARD, bankingProgram, rewritingProgram } from './changing-programs.js';

const CUTS = 5;

describe.each([
  ['switches banks on a board', bankingProgram, BANKED_BOARD],
  ['changes its chip selects with no board', bankingProgram, undefined],
  ['rewrites itself', rewritingProgram, undefined],
])('a program that %s', (_, program, board) => {
  it.each(seeds(3, 24))('runs the same on both engines, and when nothing is remembered: seed %i', (seed) => {
    const pick = picker(seed);
    const image = assemble(program(pick));
    const machines = ['interpreter', 'interpreter', 'translator'].map((engine) => new Tmp91c829({ engine, board }));
    const [forgetful, ...others] = machines;
    for (const mcu of machines) mcu.load(image);
    machines[2].system.engine.translator.policy.eager = seed % 3 === 0;
    for (let cut = 0; cut < CUTS; cut++) {
      const steps = 1 + pick(200);
      // In so few instructions, no page becomes banked and no code volatile.
      for (let step = 0; step < steps; step++) {
        forgetful.system.bus.pageCache.flush();
        forgetful.run({ instructions: 30 });
      }
      for (const mcu of others) {
        mcu.run({ instructions: steps * 30 });
        expectSameSnapshot(mcu.save(), forgetful.save());
      }
    }
  });
});
