// Tells from the command line whether the generator is needed. If not, a smaller bundle serves, which starts sooner.

/** The subcommand that the arguments run, or ask for help on. */
export const commandIn = (args: readonly string[]): string => (args[0] === 'help' ? args[1] : args[0]);

export const isGeneratorCommand = (name: string): boolean => ['generate', 'validate', 'export'].includes(name);

export const needsGenerator = (args: readonly string[]): boolean =>
  isGeneratorCommand(commandIn(args)) || args.some((word) => word === '--chip' || word.startsWith('--chip='));
