import type { Analysis } from '../analyse.js';
import type { Place } from '../../common/reporter.js';
import type { Problem, SourceLocation } from '../../common/problem.js';

/** The checks of a comparison that can be switched off; docs/register-maps.md explains them. */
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
  /** The spec's side of it, and the source of that fact. */
  readonly spec?: readonly [at: Place, source: string];
  readonly hint?: string;
}

const OVERLONG_WORD = /(\S{130})\S+/g;

/** Those in the spec come first, so that those in the user's file end up next to the totals. */
export function locateFindings(findings: readonly Finding[], file: string, text: string, spec: Analysis): Problem[] {
  const lines = text.split('\n');
  let [line, lineStart] = [0, 0];

  // Offsets come in rising order.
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
