import { chip as builtInChip } from '../../../generated/chip.js';
import { unlessIndex } from '../../../common/arguments/checks.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Segment, SourceLine } from '../../memory/image.js';
import { checkAssemble } from './arguments.js';
import { LIMITS } from './limits.js';
import { Fault } from './line-error.js';
import { instructionSetOf } from './instruction-set.js';
import { formatListing } from './listing.js';
import { Pass, type Settings } from './pass.js';
import { AssemblyError } from './problems.js';
import { DIRECTIVES, runPass } from './run-pass.js';
import type { SourceFile } from './source.js';
import { Sources } from './source-cache.js';
import { SYNTAXES } from './syntax.js';
import type { AssembleOptions, Assembly } from './types.js';

/** After this many passes an instruction may only grow. */
const FREE_PASSES = 8;

/** The names that a source can use without defining them, in upper case. */
function predefinedNames({ peripherals }: ChipDescription): Map<string, number> {
  const registers = peripherals.flatMap((peripheral) => Object.values(peripheral.registers));
  return new Map([
    ['TRUE', 1],
    ['FALSE', 0],
    ...registers.map(({ name, address }) => [name.toUpperCase(), address] as const),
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
    sources: new Sources(include),
  };
}

/** Runs passes until every symbol has the value that the lines before its definition took it to have. */
function settle(source: SourceFile, settings: Settings): Pass {
  let previous: Pass | undefined;
  let lateWork = 0;
  for (let count = 1; ; count++) {
    const pass = new Pass(settings, previous, count > FREE_PASSES ? previous?.lengths : undefined);
    const fatal = runPass(pass, source);
    if (fatal) {
      // The other problems of an unfinished pass may be no more than symbols that it has not reached.
      pass.problems.replaceWith({ severity: 'error', line: pass.line, fault: fatal });
      return pass;
    }
    const unsettled = pass.symbols.findUnsettled();
    if (!unsettled) return pass;
    if (count > FREE_PASSES) lateWork += pass.output.work;
    if (count === LIMITS.passes || lateWork > LIMITS.lateWork) {
      const { name, line, column } = unsettled;
      const hint = 'it may depend on itself, through an IF, an ORG or a count';
      const fault = new Fault('unsettled', column, `${name} still changes after ${count} passes`, hint);
      pass.problems.replaceWith({ severity: 'error', line, fault });
      return pass;
    }
    previous = pass;
  }
}

/** With nothing else wrong, a symbol can only lack a value by waiting for itself. */
function reportCircles({ symbols, problems }: Pass): void {
  if (problems.hasErrors) return;
  for (const { name, line, column } of symbols.withoutValue()) {
    const fault = new Fault(
      'circular-definition',
      column,
      `${name} has no value, as it depends on a circular definition`,
    );
    problems.add({ severity: 'error', line, fault });
  }
}

interface Attempt {
  readonly pass: Pass;
  readonly segments: Segment[];
}

function attempt(source: SourceFile, settings: Settings): Attempt {
  const pass = settle(source, settings);
  const { output, problems } = pass;
  reportCircles(pass);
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
  if (settings.localRule === 'label' || !symbols.hasLocals || !(symbols.fellBack || problems.hasErrors)) return first;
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
