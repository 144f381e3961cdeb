import { InputError } from '../../../common/input-error.js';
import { formatProblem, type Problem, type SourceLocation } from '../../../common/problem.js';
import { LIMITS } from './limits.js';
import type { LineError } from './line-error.js';
import type { Line } from './source.js';

/** A source that does not assemble. Its message shows every problem. */
export class AssemblyError extends InputError {
  constructor(
    readonly problems: readonly Problem[],
    truncated = false,
  ) {
    const errors = problems.filter(({ severity }) => severity === 'error').length;
    const summary = `${truncated ? 'more than ' : ''}${errors} error${errors === 1 ? '' : 's'}`;
    super([...problems.map(formatProblem), summary].join('\n'));
  }
}

export const locate = ({ file, line, text }: Line, column: number): SourceLocation => ({
  file,
  line,
  column,
  sourceLine: text,
});

/** The calls that led to a line: the innermost two, and the one in the program itself. */
function callsOf(line: Line): NonNullable<Problem['related']> {
  const calls: Line[] = [];
  for (let call = line.calledFrom; call; call = call.calledFrom) calls.push(call);
  return calls
    .filter((_, index) => index < 2 || index === calls.length - 1)
    .map((call) => ({ ...locate(call, call.text.search(/\S/) + 1), message: 'expanded from here' }));
}

export interface Report {
  readonly severity: Problem['severity'];
  readonly line: Line;
  /** A function, where working out the hint is too slow for a pass whose problems may be thrown away. */
  readonly error: LineError | (() => LineError);
  readonly related?: Problem['related'];
}

/** The problems of one pass. */
export class Problems {
  errorCount = 0;
  truncated = false;
  private readonly reports: Report[] = [];

  get hasErrors(): boolean {
    return this.errorCount > 0;
  }

  add(report: Report): void {
    const isError = report.severity === 'error';
    // Warnings leave room for the errors.
    if (this.reports.length < LIMITS.problems * (isError ? 2 : 1)) this.reports.push(report);
    else this.truncated ||= isError;
    if (isError) this.errorCount++;
  }

  replaceWith(report: Report): void {
    this.reports.length = 0;
    this.truncated = false;
    this.add(report);
  }

  /** Each once, however often a repeat ran into it. */
  list(): Problem[] {
    const problems = new Map<string, Problem>();
    for (const { severity, line, error, related = [] } of this.reports) {
      const { code, column, message, hint } = typeof error === 'function' ? error() : error;
      const problem = {
        ...locate(line, column),
        code,
        severity,
        message,
        hint,
        related: [...related, ...callsOf(line)],
      };
      problems.set(JSON.stringify([line.file, line.line, column, message, problem.related.at(-1)]), problem);
    }
    return [...problems.values()];
  }
}
