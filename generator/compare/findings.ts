// A finding is one difference between a user's map and the spec. This file lists the codes of findings, and turns
// findings into problems with a line and column.
import type { Analysis } from '../analyse.js';
import type { Place } from '../../common/reporter.js';
import type { Problem, SourceLocation } from '../../common/problem.js';

/** The codes of findings that `--disable` accepts; docs/register-maps.md explains them. */
export const COMPARISON_CODES = [
  ...['wrong-address', 'conditional-address', 'unknown-address', 'wrong-width'],
  ...['only-in-file', 'only-in-spec', 'likely-typo', 'other-name'],
  ...['wrong-bits', 'wrong-access', 'wrong-reset', 'field-only-in-file', 'field-only-in-spec'],
] as const;

export interface Finding {
  readonly code: string;
  readonly severity: Problem['severity'];
  /** An offset into the user's file, or a place in the spec. */
  readonly at: number | Place;
  readonly message: string;
  /** Where the spec states the fact that differs, and the label of that fact's source. */
  readonly spec?: readonly [at: Place, source: string];
  readonly hint?: string;
}

const OVERLONG_WORD = /(\S{130})\S+/g;

/** Findings located in the spec come first, so that findings in the user's file are printed next to the totals. */
export function locateFindings(findings: readonly Finding[], file: string, text: string, spec: Analysis): Problem[] {
  const lines = text.split('\n');
  let [line, lineStart] = [0, 0];

  // The offsets must come in rising order, since the search goes on from the last line found.
  function locate(at: Finding['at']): SourceLocation {
    if (typeof at !== 'number') return { ...spec.locate(at), sourceLine: undefined };
    while (line < lines.length - 1 && at > lineStart + lines[line].length) lineStart += lines[line++].length + 1;
    return { file, line: line + 1, column: at - lineStart + 1, sourceLine: lines[line] };
  }

  const offsetOf = ({ at }: Finding): number => (typeof at === 'number' ? at : -1);
  return [...findings]
    .sort((a, b) => offsetOf(a) - offsetOf(b))
    .map(({ code, severity, at, message, spec: other, hint }) => ({
      code,
      severity,
      message: message.replace(OVERLONG_WORD, '$1...'),
      ...locate(at),
      related: other && [{ ...spec.locate(other[0]), message: `the spec has it here; its source is ${other[1]}` }],
      hint,
    }));
}
