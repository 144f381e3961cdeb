// Limits the work in a pass that is not proportional to the length of the source, so that no source can make the
// assembler hang.
import { LIMITS } from './limits.js';
import { FatalLineError } from './line-error.js';

const HINTS = {
  'searching scopes for names': 'nest sections and macros less deeply, or shorten the names',
  'copying strings': 'use long strings less often',
  'nested DUP': 'nest DUP less deeply',
  'macro parameters': 'give the macro fewer parameters',
} as const;

export class WorkBudget {
  private steps = 0;

  /** One step is about the work of handling one character. */
  spend(steps: number, task: keyof typeof HINTS): void {
    this.steps += Math.max(0, steps);
    if (this.steps <= LIMITS.workSteps) return;
    throw new FatalLineError('limit', 1, `a pass may spend ${LIMITS.workSteps} steps at most on ${task}`, HINTS[task]);
  }
}
