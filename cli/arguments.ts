import { InvalidArgumentError } from 'commander';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { InputError } from '../common/input-error.js';

/** Makes an option's parser of `parse`, so that its `InputError` is shown with the option's name. */
export function parsedBy<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/** Runs `action`, and says in its `InputError` which argument was at fault. */
export function inContext<Result>(argument: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${argument}: ${error.message}`, { cause: error }) : error;
  }
}

/** The parser of an option that may be repeated, and whose texts are looked at later. */
export const collect = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

/** The same, where one text may hold several items, separated by commas. */
export const collectList = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text
    .replace(/(?<=\w),\s*$/, '')
    .split(',')
    .map((item) => item.trim()),
];

/** For a path where no shell has expanded `~/`: inside an argument, or in the debugger. */
export const expandHome = (path: string): string =>
  path.startsWith('~/') && !existsSync('~') ? homedir() + path.slice(1) : path;

/** Takes NAME=VALUE[@TIME] apart. `kind` and `example` are for the message. */
export function splitSetting(
  text: string,
  kind: string,
  example: string,
): { name: string; value: string; time?: string } {
  const match = /^([^=]+)=([^@]*)(?:@(.*))?$/.exec(text);
  if (!match) throw new InputError(`write it as NAME=${kind} or NAME=${kind}@TIME, such as ${example}`);
  return { name: match[1].trim(), value: match[2].trim(), time: match[3] };
}
