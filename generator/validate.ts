// `tlcs900 validate`: reports the problems that analyse.ts finds in a spec, and optionally compares the spec with a
// user's register map. The rules themselves are in check/.
import { analyse } from './analyse.js';
import { aPath, SPEC_SYNONYMS } from './arguments.js';
import { CHECK_CODES } from './check/codes.js';
import { COMPARISON_CODES } from './compare/findings.js';
import { compareMap, type MapReading } from './compare/index.js';
import { provenanceOf, type Provenance } from './provenance.js';
import { InputError } from '../common/input-error.js';
import type { Problem } from '../common/problem.js';
import { didYouMean } from '../common/suggest.js';
import { arrayOf, flag, text } from '../common/arguments/checks.js';
import { optionsOf } from '../common/arguments/options.js';

/** The options of `validate`. */
export interface ValidateOptions {
  /** The name of a built-in chip, or the path of a chip file; the TMP91C829 by default. */
  readonly spec?: string;
  /** The path of a C header, assembler include, YAML map or CMSIS-SVD file to compare the spec with. */
  readonly against?: string;
  /** Codes of checks whose findings are left out. */
  readonly disable?: readonly string[];
  /** Whether to include advice on style, with the severity `info`. */
  readonly advice?: boolean;
  /** Whether a warning also makes `ok` false. */
  readonly strict?: boolean;
}

/** The result of `validate`. */
export interface Validation {
  /** True if `diagnostics` has no error, and with `strict` no warning either. */
  readonly ok: boolean;
  /** The problems found, sorted by file and line. Those of a comparison follow those of the spec. */
  readonly diagnostics: readonly Problem[];
  /** The source of every fact in the spec. Missing if the spec has errors. */
  readonly provenance?: Provenance;
  /** With `against`: the names of the registers that agree with the spec, sorted by address. */
  readonly matched?: readonly string[];
  /** With `against`: how the file was understood. Missing if nothing could be compared. */
  readonly readAs?: MapReading;
}

const checkOptions = optionsOf<ValidateOptions>(
  { spec: aPath, against: aPath, disable: arrayOf(text), advice: flag, strict: flag },
  { ...SPEC_SYNONYMS, against: 'compare map header svd', disable: 'ignore silence skip' },
);

const CODES = [...CHECK_CODES, ...COMPARISON_CODES];

/** Finds every problem of a spec in one run. It throws only for a bad option or a file that cannot be read. */
export function validate(options: ValidateOptions = {}): Validation {
  checkOptions(options, 'validate');
  const { spec, against, disable = [], advice, strict } = options;
  for (const code of disable.filter((code) => !CODES.includes(code))) {
    throw new InputError(`there is no check '${code}'; ${didYouMean(code, CODES) ?? 'docs/validation.md lists them'}`);
  }
  const analysis = analyse(spec);
  const { chip, problems } = analysis;
  const comparison = against === undefined ? undefined : compareMap(against, analysis);
  // If the comparison could not be made, show the errors even if their codes are disabled, so that it cannot pass.
  const mustShowErrors = comparison !== undefined && !comparison.readAs;
  const diagnostics = [...problems, ...(comparison?.problems ?? [])].filter(
    ({ code, severity }) =>
      (mustShowErrors && severity === 'error') || (!disable.includes(code) && (advice || severity !== 'info')),
  );
  return {
    ok: !diagnostics.some(({ severity }) => severity === 'error' || (strict && severity === 'warning')),
    diagnostics,
    provenance: chip && provenanceOf(chip),
    ...(comparison && { matched: comparison.matched, readAs: comparison.readAs }),
  };
}
