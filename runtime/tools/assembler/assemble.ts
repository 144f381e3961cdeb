// The assembler's entry point. It repeats passes over the source until the symbols are stable, and builds the image.
// Comments in this folder use "AS" for Macroassembler AS, whose syntax is the default.
import { chip as defaultChip } from '../../../generated/chip.js';
import { unlessIndex } from '../../../common/arguments/checks.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Segment, SourceLine } from '../../memory/image.js';
import { descriptionOf } from '../../api/chips/catalogue.js';
import { registersOf } from '../../machine/chip-registers.js';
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

/** After this many passes an instruction may grow but not shrink, so that the passes converge. */
const SHRINKING_PASSES = 8;

/** The names that a source can use without defining them, in upper case. */
function predefinedNames(chip: ChipDescription): Map<string, number> {
  return new Map([
    ['TRUE', 1],
    ['FALSE', 0],
    ...registersOf(chip).map(({ name, address }) => [name.toUpperCase(), address] as const),
  ]);
}

function settingsOf({ syntax, defines = {}, include, chip: which = defaultChip }: AssembleOptions): Settings {
  const chip = descriptionOf(which);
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

/** Runs passes until every forward reference has used its symbol's final value. */
function runPassesUntilStable(source: SourceFile, settings: Settings): Pass {
  let previous: Pass | undefined;
  let extraPassWork = 0;
  for (let count = 1; ; count++) {
    const pass = new Pass(settings, previous, count > SHRINKING_PASSES ? previous?.lengths : undefined);
    const fatal = runPass(pass, source);
    if (fatal) {
      // Report only the fatal error. The others may just be symbols that the unfinished pass did not reach.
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

/** If there is no other error, a symbol without a value must depend on a circular definition. */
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
  // After an error the addresses may be wrong, so overlaps are not checked.
  return { pass, segments: problems.hasErrors ? [] : output.segments(problems) };
}

/**
 * The first attempt uses AS's rule for local names, so a source that AS accepts gives the same bytes as in AS. Any
 * other source may expect a local name to last until the next label, so a second attempt uses that rule. If both
 * attempts fail, the one with fewer errors is reported.
 */
function bestAttempt(source: SourceFile, settings: Settings): Attempt {
  const first = attempt(source, settings);
  const { symbols, problems } = first.pass;
  if (settings.localRule === 'label' || !symbols.hasLocals || !(symbols.usedLabelFallback || problems.hasErrors))
    return first;
  const second = attempt(source, { ...settings, localRule: 'label' });
  return second.pass.problems.errorCount < Math.max(1, problems.errorCount) ? second : first;
}

/** Assembles a whole program. If there are errors, it throws one `AssemblyError` that holds all the problems. */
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
