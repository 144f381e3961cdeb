// Triggers that fire when an instruction is about to start.
import { Slot } from '../../cpu/layout.js';
import type { Observer } from '../../machine/sequencer.js';
import type { System } from '../../machine/system.js';
import { CallStack } from '../calls/call-stack.js';
import type { FrameExit } from '../calls/task-stack.js';
import type { Trigger } from './watch-monitor.js';

/** Gives a function that fires once at each later instruction's start, if `isWanted`. A repeat starts only once. */
function atInstructionStarts(system: System, fire: () => void, isWanted: () => boolean): () => void {
  const { scheduler, sequencer, engine } = system;
  let last = scheduler.now;
  return () => {
    if (scheduler.now === last || !sequencer.atInstruction || engine.interpreter.flow === 'repeat' || !isWanted())
      return;
    last = scheduler.now;
    fire();
  };
}

/** The code around it keeps its speed. A repeat that goes on after an interrupt has not come there again. */
export const atAddress = (system: System, address: number): Trigger => ({
  arm(fire) {
    system.engine.setBreakpoint(address, true);
    return {
      poll: atInstructionStarts(system, fire, () => system.slots[Slot.PC] === address && !system.repeats.isResuming()),
      disarm: () => system.engine.setBreakpoint(address, false),
    };
  },
});

export const atEveryInstruction = (system: System): Trigger => ({
  arm: (fire) => ({ observer: { atBoundary: atInstructionStarts(system, fire, () => true) } }),
});

/** What the CPU has yet to do outside the calls and handlers that are passed over. */
type Remaining = 'instruction' | 'jump' | 'nothing';

/** Fires once `awaited` has ended and the rest is done. Each call or handler is awaited, whatever tasks run meanwhile. */
function steppingOver(
  system: System,
  calls: CallStack,
  fire: () => void,
  remaining: Remaining,
  awaited?: () => FrameExit | undefined,
): Observer {
  /** Where the awaited handler has broken in. */
  let interrupted: number | undefined;
  const fireIfDone = atInstructionStarts(system, fire, () => remaining === 'nothing' && !awaited);
  return {
    atBoundary() {
      calls.atBoundary();
      fireIfDone();
    },
    afterInstruction(site) {
      const entered = calls.afterInstruction(site);
      const { flow } = system.engine.interpreter;
      if (awaited) {
        const exit = awaited();
        if (exit === undefined) return;
        if (exit === 'abandoned') remaining = 'jump';
        else if (interrupted !== undefined && interrupted !== system.slots[Slot.PC]) remaining = 'nothing';
        awaited = interrupted = undefined;
      } else if (flow !== 'repeat') {
        if (remaining === 'instruction' || flow !== 'next') remaining = 'nothing';
        if (entered) awaited = calls.watchInnermost();
      }
    },
    afterInterrupt(interrupt, states, from) {
      calls.afterInterrupt(interrupt, states, from);
      if (!awaited) [awaited, interrupted] = [calls.watchInnermost(), from];
    },
    afterReset() {
      calls.afterReset();
      [remaining, awaited, interrupted] = ['nothing', undefined, undefined];
    },
  };
}

/** Fires after one whole instruction, and after the routine that it calls. */
export const afterInstruction = (system: System): Trigger => ({
  arm: (fire) => ({ observer: steppingOver(system, new CallStack(system), fire, 'instruction') }),
});

/** Fires when the innermost of these calls has returned. */
export const afterReturn = (system: System, calls: CallStack): Trigger => ({
  arm: (fire) => ({ observer: steppingOver(system, calls, fire, 'nothing', calls.watchInnermost()) }),
});
