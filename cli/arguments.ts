// Helpers for parsing the values of options, and for naming the faulty option in an error.
import { InvalidArgumentError } from 'commander';
import { existsSync } from 'node:fs';
import { InputError } from '../common/input-error.js';
import { loadNodeModule } from './node-modules.js';

/** Turns `parse` into a Commander parser, so that an `InputError` from it is shown with the option's name. */
export function parsedBy<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/** Runs `action`. If it throws an `InputError`, puts `argument` in front of the message. */
export function inContext<Result>(argument: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${argument}: ${error.message}`, { cause: error }) : error;
  }
}

/** The parser for a repeatable option. It only collects the values; the command checks them later. */
export const collect = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

/** Like `collect`, but each value may hold several items, separated by commas. */
export const collectList = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text
    .replace(/(?<=\w),\s*$/, '')
    .split(',')
    .map((item) => item.trim()),
];

/** Expands `~/` in a path that no shell has expanded: one inside an option's value, or one typed in the debugger. */
export const expandHome = (path: string): string =>
  path.startsWith('~/') && !existsSync('~') ? loadNodeModule('node:os').homedir() + path.slice(1) : path;

/** Splits NAME=VALUE[@TIME]. `kind` and `example` appear only in the error message. */
export function splitSetting(
  text: string,
  kind: string,
  example: string,
): { name: string; value: string; time?: string } {
  const match = /^([^=]+)=([^@]*)(?:@(.*))?$/.exec(text);
  if (!match) throw new InputError(`write it as NAME=${kind} or NAME=${kind}@TIME, such as ${example}`);
  return { name: match[1].trim(), value: match[2].trim(), time: match[3] };
}
