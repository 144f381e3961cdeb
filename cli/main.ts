// The `tlcs900` command: lists the subcommands and runs the chosen one.
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { exitWhenIdle, exitWith, watchStandardStreams } from './exit.js';
import { commandIn, isGeneratorCommand } from './generator-use.js';
import { tuneOptimiser } from './tune-node.js';
import { adviceOnCommand, checkPathOptions } from './usage-checks.js';

interface CommandEntry {
  readonly summary: string;
  /** `define` gives the command its arguments, options and action. */
  readonly load: () => Promise<{ define(command: Command): void }>;
}

// Only the command in use is loaded, so that `run` never waits for the generator's libraries.
const COMMANDS: Record<string, CommandEntry> = {
  run: { summary: 'run firmware', load: () => import('./commands/run.js') },
  debug: { summary: 'step through firmware, forwards and backwards', load: () => import('./commands/debug.js') },
  asm: { summary: 'assemble a source', load: () => import('./commands/asm.js') },
  disasm: { summary: 'print an image as a listing or as source', load: () => import('./commands/disasm.js') },
  chips: { summary: 'list the built-in chips', load: () => import('./commands/chips.js') },
  generate: { summary: 'turn a chip file into TypeScript', load: () => import('./commands/generate.js') },
  validate: { summary: 'check a chip file, or compare it with a header', load: () => import('./commands/validate.js') },
  export: { summary: 'print the register map for other tools', load: () => import('./commands/export.js') },
};

async function main(args: readonly string[]): Promise<void> {
  const program = new Command(manifest.name)
    .description(manifest.description)
    .version(manifest.version)
    .enablePositionalOptions()
    .showHelpAfterError(adviceOnCommand(args, Object.keys(COMMANDS)))
    .hook('preAction', (_, command) => checkPathOptions(command))
    .exitOverride();
  const chosen = commandIn(args);
  if (isGeneratorCommand(chosen)) tuneOptimiser();
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary).showHelpAfterError(`(see tlcs900 ${name} --help)`);
    if (name === chosen) (await load()).define(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

watchStandardStreams();
exitWhenIdle();
main(process.argv.slice(2)).catch(exitWith);
