// Long debugger operations are generators, so that an interactive host can handle Ctrl-C and serial input while they
// run.
import type { AnyMachine } from '../../api/machine.js';

/** Runs the machine forwards, in slices of any length. It returns 'breakpoint' when it has reached its goal. */
export type Runner = Pick<AnyMachine, 'runCycles'>;

/**
 * An operation that may take long. When it yields a runner, the host runs that until it stops, and passes the stop
 * reason back. When it yields undefined, the host may handle input, and passes back 'interrupted' to cancel the task.
 */
export type Task<Result> = Generator<Runner | undefined, Result, string | undefined>;

/** Thrown inside a task that the user has cancelled. */
export class Interruption extends Error {}

export function* yieldToHost(): Task<void> {
  if ((yield undefined) === 'interrupted') throw new Interruption();
}

/** Runs a task to its end, synchronously. */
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
