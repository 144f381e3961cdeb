// Tells from the command line whether the generator is needed. If not, a smaller bundle serves, which starts sooner.
import { chipNameOf } from '../runtime/entries/chip-names.js';

/** The subcommand that the arguments run, or ask for help on. */
export const commandIn = (args: readonly string[]): string => (args[0] === 'help' ? args[1] : args[0]);

export const isGeneratorCommand = (name: string): boolean => ['generate', 'validate', 'export'].includes(name);

/** The value of each `--chip` among the arguments. */
const chipsIn = (args: readonly string[]): string[] =>
  args.flatMap((word, index) =>
    word === '--chip' ? (args[index + 1] ?? []) : (/^--chip=(.*)/s.exec(word)?.[1] ?? []),
  );

export const needsGenerator = (args: readonly string[]): boolean =>
  isGeneratorCommand(commandIn(args)) || chipsIn(args).some((chip) => !chipNameOf(chip));
