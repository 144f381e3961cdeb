// The interface of a debugger command, and helpers for reading a command's argument.
import { InputError } from '../../../../common/input-error.js';
import type { DebugController } from '../controller.js';
import type { Task } from '../task.js';

export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The arguments, as `help` shows them. An argument that is not in brackets is required. */
  readonly usage?: string;
  readonly summary: string;
  /** The lines that `help NAME` shows after the summary. */
  readonly details?: readonly string[];
  /** Whether an empty line repeats the command. */
  readonly repeats?: boolean;
  /** The words that Tab offers for the argument. By default it offers the names that an expression may use. */
  words?(controller: DebugController): readonly string[];
  /** Returns the lines to show. */
  run(controller: DebugController, argument: string): readonly string[] | Task<readonly string[]>;
}

/** The most bytes or instructions that one command shows. */
const MAX_SHOWN = 0x10000;

/** Splits the trailing count off `buffer 16` or `buffer, 16`. `buffer + 16` has no count. */
export function splitCount(argument: string): [rest: string, count: number | undefined] {
  const [, rest, count] = /^(.*[\p{L}\w\])'])(?:\s*,\s*|\s+)(\d+|0x[\da-f]+)$/iu.exec(argument) ?? [];
  return count === undefined ? [argument, undefined] : [rest, Number(count)];
}

export function checkShown(count: number, what: string): number {
  if (count >= 1 && count <= MAX_SHOWN) return count;
  throw new InputError(`1 to ${MAX_SHOWN} ${what} can be shown at once`);
}
