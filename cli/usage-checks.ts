// Common slips on a command line, which would otherwise pass in silence or draw a message about something else.
import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { InputError } from '../common/input-error.js';

/** Looks at the options that take a path. */
export function checkPathOptions(command: Command): void {
  const flags = command.options.flatMap(({ short, long }) => [short, long]);
  for (const option of command.options.filter(({ flags }) => /<(?:file|dir)>/.test(flags))) {
    for (const value of [command.getOptionValue(option.attributeName()) as unknown].flat()) {
      // As from a variable of the shell that is not set. An empty folder is the current one.
      if (value === '' && option.flags.endsWith('<file>')) throw new InputError(`${option.long}: the name is empty`);
      if (typeof value === 'string' && flags.includes(value)) {
        console.error(`warning: ${option.long} needs a name, and has taken '${value}' for one`);
      }
    }
  }
}

/** What to say after an error in the first word, which should be a command. */
export function adviceOnCommand(args: readonly string[], commands: readonly string[]): string {
  const [first = ''] = args;
  const later = args.find((word) => commands.includes(word));
  if (later) return `(the command comes first: tlcs900 ${later} ...)`;
  return /\.\w+$/.test(first) && existsSync(first) ? `(to run it: tlcs900 run ${first})` : '(see tlcs900 --help)';
}
