import type { AnyMachine } from '../../api/machine.js';

/** Runs the machine forwards, in slices of any length, and gives 'breakpoint' once it has arrived. */
export type Runner = Pick<AnyMachine, 'runCycles'>;

/**
 * Work that may be long, written so that a host can attend to its input in between. It yields a runner, which is to be
 * run until it stops, and gets back the reason; or nothing, and gets back 'interrupted' if the user has had enough.
 */
export type Task<Result> = Generator<Runner | undefined, Result, string | undefined>;

export class Interruption extends Error {}

export function* yieldToHost(): Task<void> {
  if ((yield undefined) === 'interrupted') throw new Interruption();
}

/** Does it all at once. */
export function complete<Result>(task: Task<Result>): Result {
  let step = task.next();
  while (!step.done) {
    let reason;
    try {
      reason = step.value?.runCycles(Infinity, Infinity, true);
    } catch (error) {
      task.throw(error);
    }
    step = task.next(reason);
  }
  return step.value;
}
