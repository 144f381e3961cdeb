// The triggers that fire when an instruction is about to start: code breakpoints, and the ends of step, next and
// finish.
import { Slot } from '../../cpu/layout.js';
import type { Observer } from '../../machine/observer.js';
import type { System } from '../../machine/system.js';
import { CallStack } from '../calls/call-stack.js';
import type { FrameExit } from '../calls/task-stack.js';
import type { Trigger } from './watch-monitor.js';

/**
 * Returns a function that calls `fire` if a new instruction is about to start and `isWanted` is true. It fires at most
 * once for each instruction, and not between the items of a repeat instruction.
 */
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

/**
 * A code breakpoint. It needs no observer, so other code stays translated. It does not fire again when a repeat
 * instruction resumes after an interrupt.
 */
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

/** What the CPU must still execute before the step ends, not counting the calls and handlers that are stepped over. */
type Remaining = 'instruction' | 'jump' | 'nothing';

/**
 * Fires when the frame that `awaited` watches has ended and nothing remains. It waits for each call or handler that
 * starts on the way, even if other firmware tasks run meanwhile.
 */
function steppingOver(
  system: System,
  calls: CallStack,
  fire: () => void,
  remaining: Remaining,
  awaited?: () => FrameExit | undefined,
): Observer {
  /** The address at which the awaited handler interrupted the code. */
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

/** For `next`: fires after one whole instruction, including any routine that the instruction calls. */
export const afterInstruction = (system: System): Trigger => ({
  arm: (fire) => ({ observer: steppingOver(system, new CallStack(system), fire, 'instruction') }),
});

/** For `finish`: fires when the innermost of these calls has returned. */
export const afterReturn = (system: System, calls: CallStack): Trigger => ({
  arm: (fire) => ({ observer: steppingOver(system, calls, fire, 'nothing', calls.watchInnermost()) }),
});
