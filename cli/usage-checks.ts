// Catches common mistakes on a command line, which would otherwise go unnoticed or cause a misleading message.
import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { InputError } from '../common/input-error.js';

/** Checks each option that takes a path for an empty value, and for a value that is really the next option. */
export function checkPathOptions(command: Command): void {
  const flags = command.options.flatMap(({ short, long }) => [short, long]);
  for (const option of command.options.filter(({ flags }) => /<(?:file|chip|dir)>/.test(flags))) {
    for (const value of [command.getOptionValue(option.attributeName()) as unknown].flat()) {
      // An unset shell variable gives an empty name. For a folder that is allowed, and means the current folder.
      if (value === '' && !option.flags.endsWith('<dir>')) throw new InputError(`${option.long}: the name is empty`);
      if (typeof value === 'string' && flags.includes(value)) {
        console.error(`warning: ${option.long} needs a name, and has taken '${value}' for one`);
      }
    }
  }
}

/** The hint to print when the first word is not a command. */
export function adviceOnCommand(args: readonly string[], commands: readonly string[]): string {
  const [first = ''] = args;
  const later = args.find((word) => commands.includes(word));
  if (later) return `(the command comes first: tlcs900 ${later} ...)`;
  return /\.\w+$/.test(first) && existsSync(first) ? `(to run it: tlcs900 run ${first})` : '(see tlcs900 --help)';
}
