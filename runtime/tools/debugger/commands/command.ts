import { InputError } from '../../../../common/input-error.js';
import type { DebugController } from '../controller.js';
import type { Task } from '../task.js';

export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Its arguments, as `help` shows them. One that is not in brackets must be given. */
  readonly usage?: string;
  readonly summary: string;
  /** What `help NAME` adds. */
  readonly details?: readonly string[];
  /** Whether an empty line does it again. */
  readonly repeats?: boolean;
  /** What its argument may be, if not the names that an expression knows. */
  words?(controller: DebugController): readonly string[];
  /** Gives the lines to show. */
  run(controller: DebugController, argument: string): readonly string[] | Task<readonly string[]>;
}

/** More than this would only scroll past. */
const MAX_SHOWN = 0x10000;

/** Takes a trailing number off `buffer 16` or `buffer, 16`, but not off `buffer + 16`. */
export function splitCount(argument: string): [rest: string, count: number | undefined] {
  const [, rest, count] = /^(.*[\p{L}\w\])'])(?:\s*,\s*|\s+)(\d+|0x[\da-f]+)$/iu.exec(argument) ?? [];
  return count === undefined ? [argument, undefined] : [rest, Number(count)];
}

export function checkShown(count: number, what: string): number {
  if (count >= 1 && count <= MAX_SHOWN) return count;
  throw new InputError(`1 to ${MAX_SHOWN} ${what} can be shown at once`);
}
