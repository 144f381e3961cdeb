import { chip as builtInChip } from '../../../generated/chip.js';
import { unlessIndex } from '../../../common/arguments/checks.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Segment, SourceLine } from '../../memory/image.js';
import { registersOf } from '../chip-registers.js';
import { checkAssemble } from './arguments.js';
import { LIMITS } from './limits.js';
import { LineError } from './line-error.js';
import { instructionSetOf } from './instruction-set.js';
import { formatListing } from './listing.js';
import { Pass, type Settings } from './pass.js';
import { AssemblyError } from './problems.js';
import { DIRECTIVES, runPass } from './run-pass.js';
import type { SourceFile } from './source.js';
import { SourceCache } from './source-cache.js';
import { SYNTAXES } from './syntax.js';
import type { AssembleOptions, Assembly } from './types.js';

/** After this many passes an instruction may only grow. */
const SHRINKING_PASSES = 8;

/** The names that a source can use without defining them, in upper case. */
function predefinedNames(chip: ChipDescription): Map<string, number> {
  return new Map([
    ['TRUE', 1],
    ['FALSE', 0],
    ...registersOf(chip).map(({ name, address }) => [name.toUpperCase(), address] as const),
  ]);
}

function settingsOf({ syntax, defines = {}, include, chip = builtInChip }: AssembleOptions): Settings {
  return {
    syntax: SYNTAXES[syntax ?? 'as'],
    syntaxAssumed: syntax === undefined,
    localRule: SYNTAXES[syntax ?? 'as'].localRule,
    instructionSet: instructionSetOf(chip.cpu),
    directives: DIRECTIVES,
    predefined: predefinedNames(chip),
    defines: Object.entries(defines),
    sources: new SourceCache(include),
  };
}

/** Runs passes until every symbol has the value that the lines before its definition took it to have. */
function runPassesUntilStable(source: SourceFile, settings: Settings): Pass {
  let previous: Pass | undefined;
  let extraPassWork = 0;
  for (let count = 1; ; count++) {
    const pass = new Pass(settings, previous, count > SHRINKING_PASSES ? previous?.lengths : undefined);
    const fatal = runPass(pass, source);
    if (fatal) {
      // The other problems of an unfinished pass may be no more than symbols that it has not reached.
      pass.problems.replaceWith({ severity: 'error', line: pass.line, error: fatal });
      return pass;
    }
    const unstable = pass.symbols.findUnstable();
    if (!unstable) return pass;
    if (count > SHRINKING_PASSES) extraPassWork += pass.output.work;
    if (count === LIMITS.passes || extraPassWork > LIMITS.extraPassWork) {
      const { name, line, column } = unstable;
      const hint = 'it may depend on itself, through an IF, an ORG or a count';
      const error = new LineError('unsettled', column, `${name} still changes after ${count} passes`, hint);
      pass.problems.replaceWith({ severity: 'error', line, error });
      return pass;
    }
    previous = pass;
  }
}

/** With nothing else wrong, a symbol can only lack a value by waiting for itself. */
function reportCircularDefinitions({ symbols, problems }: Pass): void {
  if (problems.hasErrors) return;
  for (const { name, line, column } of symbols.withoutValue()) {
    const error = new LineError(
      'circular-definition',
      column,
      `${name} has no value, as it depends on a circular definition`,
    );
    problems.add({ severity: 'error', line, error });
  }
}

interface Attempt {
  readonly pass: Pass;
  readonly segments: Segment[];
}

function attempt(source: SourceFile, settings: Settings): Attempt {
  const pass = runPassesUntilStable(source, settings);
  const { output, problems } = pass;
  reportCircularDefinitions(pass);
  // After another error the addresses cannot be trusted.
  return { pass, segments: problems.hasErrors ? [] : output.segments(problems) };
}

/**
 * A source that AS takes gets AS's bytes. Any other may rely on local names that last until the next label, so it is
 * assembled again by that rule. If both attempts fail, the one with fewer errors is reported.
 */
function bestAttempt(source: SourceFile, settings: Settings): Attempt {
  const first = attempt(source, settings);
  const { symbols, problems } = first.pass;
  if (settings.localRule === 'label' || !symbols.hasLocals || !(symbols.usedLabelFallback || problems.hasErrors))
    return first;
  const second = attempt(source, { ...settings, localRule: 'label' });
  return second.pass.problems.errorCount < Math.max(1, problems.errorCount) ? second : first;
}

/** Assembles a whole program. Throws an `AssemblyError` that holds all its problems. */
export function assemble(source: string | Uint8Array, options: AssembleOptions = {}): Assembly {
  checkAssemble(source, unlessIndex(options, arguments.length));
  const file = { name: String(options.file ?? '<source>'), content: source };
  const { pass, segments } = bestAttempt(file, settingsOf(options));
  const { output, problems } = pass;
  if (problems.hasErrors) throw new AssemblyError(problems.list(), problems.truncated);

  const { rows } = output;
  const symbols = pass.symbols.exported();
  const lines = new Map<number, SourceLine>();
  for (const { line: source, bytes, runsAt, states } of rows) {
    const { file, line, text } = source;
    if (runsAt !== undefined && bytes?.length)
      lines.set(runsAt, states ? { file, line, text } : { file, line, text, isData: true });
  }
  return {
    segments,
    ...(pass.entry !== undefined && { entry: pass.entry }),
    symbols,
    lines,
    warnings: problems.list(),
    get listing() {
      return formatListing(rows, symbols);
    },
  };
}
