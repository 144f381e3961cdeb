// The command behind both `tlcs900 generate` and `npm run generate`. It is not in cli/, because `npm run generate` must
// work while generated/ is missing, and the rest of the command line imports generated/.
import { Option, type Command } from 'commander';
import { analyse } from './analyse.js';
import { generate, generateFrom, type GenerateOptions, type GenerateResult } from './generate.js';
import { builtInChips, DEFAULT_CHIP } from './load/built-in-files.js';
import { isCheckout } from './package-root.js';
import { InputError } from '../common/input-error.js';
import { formatProblem } from '../common/problem.js';
import { watch } from './watch.js';

const FAILURE = 1;

type Flags = GenerateOptions & { readonly watch?: boolean; readonly updateLock?: boolean };

function report({ out, stale, warnings }: GenerateResult, options: GenerateOptions): void {
  for (const warning of warnings) console.error(formatProblem(warning));
  if (stale.length === 0) console.error(`${out} is up to date`);
  else if (!options.check) console.error(`${out}: ${stale.length} ${stale.length === 1 ? 'file' : 'files'} changed`);
  else {
    console.error(
      `${stale.map((path) => `${path} is stale\n`).join('')}run generate without --check to bring it up to date`,
    );
    process.exitCode = FAILURE;
  }
}

function keepGenerating(options: GenerateOptions): Promise<never> {
  let isFirst = true;
  return watch(async (follow) => {
    try {
      const analysis = analyse(options.spec);
      isFirst = false;
      // Also watch the source files that a problem points to, since the fix may be an edit to that code.
      const shown = analysis.problems.flatMap(({ related = [] }) => related.map(({ file }) => file));
      follow([...analysis.files, ...shown]);
      report(await generateFrom(analysis, options), options);
    } catch (error) {
      if (isFirst || !(error instanceof InputError)) throw error;
      console.error(error.message);
    }
    console.error('watching for changes');
  });
}

export function define(command: Command): void {
  command
    .argument('[spec]', `${builtInChips().join(', ')}, or a chip file (default: ${DEFAULT_CHIP})`)
    .option('--out <dir>', 'the folder to write to (default: generated)')
    .option('--check', 'write nothing, and exit 1 if the output is stale')
    .addOption(new Option('--watch', 'generate again whenever a spec file is saved').conflicts('check'))
    .addOption(
      new Option('--update-lock', 'in a checkout: accept spec edits that you have made runtime/ follow')
        .conflicts(['check', 'watch', 'out'])
        .hideHelp(!isCheckout()),
    )
    .action(async (spec: string | undefined, { watch, updateLock, ...given }: Flags) => {
      const options = { ...given, spec };
      if (updateLock && (spec !== undefined || !isCheckout())) {
        throw new InputError('--update-lock is for the spec of a checkout of tlcs900, so it takes no chip file');
      }
      if (watch) await keepGenerating(options);
      else if (updateLock) report(await generateFrom(analyse(spec, { willRun: false }), options, updateLock), options);
      else report(await generate(options), options);
    });
}
