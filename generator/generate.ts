// `tlcs900 generate`: turns a spec into a TypeScript module. In a checkout it also updates the reference pages in docs/
// and behaviour-lock.json.
import { resolve } from 'node:path';
import { analyse, chipOrThrow, type Analysis } from './analyse.js';
import { aPath, SPEC_SYNONYMS } from './arguments.js';
import { LOCK_FILE, lockText } from './behaviour/lock.js';
import { BehaviourSource } from './behaviour/source.js';
import { pathIn } from '../common/node/paths.js';
import { builtInChipFile, builtInChips, DEFAULT_CHIP } from './load/built-in-files.js';
import { applyChanges, findChanges } from './output.js';
import { isCheckout, packagePath } from './package-root.js';
import { InputError } from '../common/input-error.js';
import type { Problem } from '../common/problem.js';
import { flag } from '../common/arguments/checks.js';
import { optionsOf } from '../common/arguments/options.js';

/** The options of `generate`. */
export interface GenerateOptions {
  /** The name of a built-in chip, or the path of a chip file; the TMP91C829 by default. */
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

/** The package's own module holds every built-in chip. A chip file takes the place of the default chip. */
function allChips(given: Analysis, spec = DEFAULT_CHIP, updateLock: boolean): Analysis[] {
  const givenName = builtInChipFile(spec) ? spec.toLowerCase() : DEFAULT_CHIP;
  // If the given chip has errors, the others would mostly repeat them.
  if (!given.chip) return [given];
  return builtInChips().map((name) => (name === givenName ? given : analyse(name, { willRun: !updateLock })));
}

export async function generateFrom(
  analysis: Analysis,
  { spec, out = defaultOut(spec), check }: GenerateOptions,
  updateLock = false,
): Promise<GenerateResult> {
  const isOwn = resolve(pathIn('.', out)) === OWN_OUTPUT;
  const isBuiltIn = spec === undefined || builtInChipFile(spec) !== undefined;
  const analyses = isOwn ? allChips(analysis, spec, updateLock) : [analysis];
  const chips = analyses.map(chipOrThrow);
  const { emitModule } = await import('./emit/index.js');
  const changes = findChanges(out, await emitModule(...chips));
  if (!check && !isOwn && changes.foreign.length > 0) {
    const [path] = changes.foreign;
    throw new InputError(
      `${pathIn(out, path)}: this file was not generated, so it is not replaced; move it, or choose another folder`,
    );
  }
  const folders = new Map([[out, changes]]);
  const source = isOwn ? BehaviourSource.of(ROOT) : undefined;
  if (isOwn && isCheckout()) {
    const { referencePages } = await import('./export/renderers.js');
    const hasBehaviour = (kind: string): boolean => source?.fileOf(kind) !== undefined;
    folders.set(OWN_DOCS, findChanges(OWN_DOCS, referencePages(chips, hasBehaviour)));
  }
  const lock = isBuiltIn && source && (await lockText(ROOT, chips, source, updateLock));
  if (lock) folders.set(ROOT, findChanges(ROOT, new Map([[LOCK_FILE, lock]])));
  if (!check) for (const folder of folders) applyChanges(...folder);
  return {
    out,
    stale: [...folders].flatMap(([folder, { written, removed }]) =>
      [...written.keys(), ...removed].sort().map((path) => pathIn(folder, path)),
    ),
    warnings: analyses.flatMap(({ problems }) => problems).filter(({ severity }) => severity === 'warning'),
  };
}

/** Writes a chip's TypeScript module. A spec with errors throws a `SpecError` and leaves the old output as it was. */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  checkOptions(options, 'generate');
  return generateFrom(analyse(options.spec), options);
}
