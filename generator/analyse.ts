// The generator's front end: it loads a chip's spec, resolves it into the model of model.ts, and runs every check.
// `generate`, `validate`, `exportMap` and `readChip` all start here.
import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { aPath } from './arguments.js';
import { readLock } from './behaviour/lock.js';
import { BehaviourSource } from './behaviour/source.js';
import type { Runtime } from './check/behaviour.js';
import { checkChip } from './check/index.js';
import { describeChip } from './describe.js';
import { Editor, SpecTooLarge } from './load/editor.js';
import { chipFileOf, DEFAULT_CHIP, TrustedFiles } from './load/built-in-files.js';
import { loadChip } from './load/load-chip.js';
import { SpecFiles } from './load/spec-files.js';
import type { Chip, DraftChip } from './model.js';
import { packagePath } from './package-root.js';
import type { Place } from '../common/reporter.js';
import { resolveChip } from './resolve/chip.js';
import { type AnalysisOptions, Context } from './resolve/context.js';
import { callback, flag, optional, orNone, unlessIndex } from '../common/arguments/checks.js';
import type { ChipDescription } from './support/chip-description.js';
import { InputError } from '../common/input-error.js';
import { formatProblem, type Problem, type SourceLocation } from '../common/problem.js';
import { optionsOf } from '../common/arguments/options.js';

export interface Analysis {
  /** The resolved chip. Missing if the spec has an error. */
  readonly chip?: Chip;
  /** Sorted by file and line. */
  readonly problems: readonly Problem[];
  /** Every file and folder that the spec names. */
  readonly files: readonly string[];
  /** Finds the file, line and column of a part of the model: `locate([register.spec, 'reset'])`. */
  locate(at: Place): SourceLocation;
}

/** Thrown when a spec has errors. */
export class SpecError extends InputError {
  constructor(
    /** The errors, sorted by file and line. The message shows all of them. */
    readonly problems: readonly Problem[],
  ) {
    super(problems.map(formatProblem).join('\n'));
  }
}

const MAX_RELATED = 8;

const placeOf = ({ file, line, column }: SourceLocation): string => `${line} ${column} ${file}`;

/**
 * Keeps one problem for each code and place. A mistake in a kind or a repeat is found in every copy, but the user has
 * only one place to fix.
 */
function deduplicate(problems: readonly Problem[]): Problem[] {
  const kept = new Map<string, Problem>();
  for (const problem of problems) {
    const key = `${problem.code} ${problem.severity} ${placeOf(problem)}`;
    const first = kept.get(key) ?? problem;
    const known = new Set([first, ...(first.related ?? [])].map(placeOf));
    const related = [
      ...(first.related ?? []),
      ...(problem.related ?? []).filter((other) => !known.has(placeOf(other))),
    ];
    kept.set(key, { ...first, related: related.length > 0 ? related.slice(0, MAX_RELATED) : undefined });
  }
  return [...kept.values()];
}

const byPlace = (a: Problem, b: Problem): number =>
  Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column;

/** Whether the chip is based on the package's own spec, and changes neither its CPU nor any of its kinds. */
function isBuiltIn({ files, chip: { layers } }: Context, root: string): boolean {
  const [base, ...derived] = layers;
  const names = new Set(Object.keys(base.kinds ?? {}));
  const isUnchanged = derived.every(
    (layer) => !('cpu' in layer) && Object.keys(layer.kinds ?? {}).every((name) => !names.has(name)),
  );
  const folder = dirname(realpathSync.native(files.fileOf([base])));
  return isUnchanged && folder === realpathSync.native(join(root, 'spec', 'chips'));
}

const runtimeFor = (context: Context, root: string): Runtime => ({
  lock: readLock(root),
  source: isBuiltIn(context, root) ? BehaviourSource.of(root) : undefined,
});

function draftChip(files: SpecFiles, path: string, options: AnalysisOptions): DraftChip | undefined {
  const { willRun = true, root = packagePath() } = options;
  try {
    const editor = new Editor(files);
    const loaded = loadChip(files, editor, path, options.builtIn && new TrustedFiles());
    if (!loaded) return undefined;
    const context = new Context(files, editor, loaded, options);
    const runtime = willRun ? runtimeFor(context, root) : undefined;
    // The lock has all that the checks need to know of a built-in kind.
    const chip = resolveChip(context, (kind) => !(runtime?.lock.kinds[kind] && loaded.builtInKinds.has(kind)));
    checkChip(context, chip, runtime);
    return chip;
  } catch (error) {
    if (error instanceof SpecTooLarge) return undefined;
    throw error;
  }
}

/** Loads, resolves and checks a chip file, or the built-in chip of that name. */
export function analyse(spec = DEFAULT_CHIP, options: AnalysisOptions = {}): Analysis {
  const files = new SpecFiles(!options.essentialsOnly);
  const draft = draftChip(files, chipFileOf(spec), options);
  return {
    chip: draft?.cpu && !files.hasErrors ? { ...draft, cpu: draft.cpu } : undefined,
    problems: deduplicate(files.problems).sort(byPlace),
    files: [...files.layers.keys()],
    locate: (at) => files.locate(at),
  };
}

/** The resolved chip. Throws a `SpecError` if the spec has errors. */
export function chipOrThrow({ chip, problems }: Analysis): Chip {
  if (!chip) throw new SpecError(problems.filter(({ severity }) => severity === 'error'));
  return chip;
}

/** The options of `readChip`. */
export interface ReadChipOptions {
  /** Called with each warning about the spec. */
  readonly onWarning?: (warning: Problem) => void;
  /**
   * Whether to check that the emulator can run the chip; true by default. Pass false for the assembler and the
   * disassembler, which also accept instructions that the emulator does not implement.
   */
  readonly willRun?: boolean;
}

/**
 * `readChip` for a caller that will not change the result.
 * @param builtIn See `AnalysisOptions`.
 */
export function describeChipFile(
  spec: string | undefined,
  { onWarning, willRun }: ReadChipOptions = {},
  builtIn?: ChipDescription,
): ChipDescription {
  const analysis = analyse(spec, { willRun, builtIn, essentialsOnly: true });
  const chip = chipOrThrow(analysis);
  for (const problem of analysis.problems) if (problem.severity === 'warning') onWarning?.(problem);
  return describeChip(chip);
}

const checkOptions = optionsOf<ReadChipOptions>({ onWarning: orNone(callback), willRun: flag });

/** Reads a chip file into a description that the emulator can run. Throws a `SpecError` if the spec has errors. */
export function readChip(spec?: string, options: ReadChipOptions = {}): ChipDescription {
  optional(aPath)(spec, 'readChip: the chip file');
  checkOptions(unlessIndex(options, arguments.length), 'readChip');
  // A copy, since the model shares objects with later analyses.
  return structuredClone(describeChipFile(spec, options));
}
