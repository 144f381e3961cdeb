// `tlcs900 generate`: turns a spec into a TypeScript module. In a checkout it also updates the reference pages in docs/
// and behaviour-lock.json.
import { resolve } from 'node:path';
import { analyse, chipOrThrow, type Analysis } from './analyse.js';
import { aPath, SPEC_SYNONYMS } from './arguments.js';
import { LOCK_FILE, lockText } from './behaviour/lock.js';
import { BehaviourSource } from './behaviour/source.js';
import { pathIn } from '../common/node/paths.js';
import { applyChanges, findChanges } from './output.js';
import { isCheckout, packagePath } from './package-root.js';
import { InputError } from '../common/input-error.js';
import type { Problem } from '../common/problem.js';
import { flag } from '../common/arguments/checks.js';
import { optionsOf } from '../common/arguments/options.js';

/** The options of `generate`. */
export interface GenerateOptions {
  /** The path of a chip file; the built-in chip by default. */
  readonly spec?: string;
  /** The folder to write to; `generated` by default. */
  readonly out?: string;
  /** Write nothing, and only find what is out of date. */
  readonly check?: boolean;
}

/** What `generate` changed, or with `check` would have changed. */
export interface GenerateResult {
  /** The folder of the generated module. */
  readonly out: string;
  /** The paths of the files that were out of date, whether missing, different or left over. */
  readonly stale: readonly string[];
  /** The warnings about the spec. */
  readonly warnings: readonly Problem[];
}

const checkOptions = optionsOf<GenerateOptions>(
  { spec: aPath, out: aPath, check: flag },
  { ...SPEC_SYNONYMS, out: 'output outputdir dir directory folder dest', check: 'dryrun' },
);

const ROOT = packagePath();
const OWN_OUTPUT = packagePath('generated');
const OWN_DOCS = packagePath('docs');

/** In a checkout, the built-in chip goes to the checkout's own generated/, whatever the working folder is. */
const defaultOut = (spec?: string): string => (spec === undefined && isCheckout() ? OWN_OUTPUT : 'generated');

export async function generateFrom(
  analysis: Analysis,
  { spec, out = defaultOut(spec), check }: GenerateOptions,
  updateLock = false,
): Promise<GenerateResult> {
  const chip = chipOrThrow(analysis);
  const { emitModule } = await import('./emit/index.js');
  const changes = findChanges(out, await emitModule(chip));
  const isOwn = resolve(pathIn('.', out)) === OWN_OUTPUT;
  if (!check && !isOwn && changes.foreign.length > 0) {
    const [path] = changes.foreign;
    throw new InputError(
      `${pathIn(out, path)}: this file was not generated, so it is not replaced; move it, or choose another folder`,
    );
  }
  const folders = new Map([[out, changes]]);
  if (isOwn && isCheckout()) {
    const { referencePages } = await import('./export/renderers.js');
    folders.set(OWN_DOCS, findChanges(OWN_DOCS, referencePages(chip)));
  }
  const source = isOwn && spec === undefined ? BehaviourSource.of(ROOT) : undefined;
  const lock = source && (await lockText(ROOT, chip, source, updateLock));
  if (lock) folders.set(ROOT, findChanges(ROOT, new Map([[LOCK_FILE, lock]])));
  if (!check) for (const folder of folders) applyChanges(...folder);
  return {
    out,
    stale: [...folders].flatMap(([folder, { written, removed }]) =>
      [...written.keys(), ...removed].sort().map((path) => pathIn(folder, path)),
    ),
    warnings: analysis.problems.filter(({ severity }) => severity === 'warning'),
  };
}

/** Writes a chip's TypeScript module. A spec with errors throws a `SpecError` and leaves the old output as it was. */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  checkOptions(options, 'generate');
  return generateFrom(analyse(options.spec), options);
}
