// Collects the errors and warnings of a pass, and turns them into the `Problem`s that users see.
import { InputError } from '../../../common/input-error.js';
import { formatProblem, type Problem, type SourceLocation } from '../../../common/problem.js';
import { LIMITS } from './limits.js';
import type { LineError } from './line-error.js';
import type { Line } from './source.js';

/** Thrown for a source that does not assemble. The message shows every problem. */
export class AssemblyError extends InputError {
  /** @param truncated Whether there were more errors than `problems` holds. */
  constructor(
    /** Every error and warning, with its location, code and message. */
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

/** The macro calls that led to a line: the innermost two, and the outermost one. */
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
  /** A function if the hint is slow to compute. It is called only for the pass whose problems are shown. */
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
    // Warnings may fill only half of the list, so that there is room for errors.
    if (this.reports.length < LIMITS.problems * (isError ? 2 : 1)) this.reports.push(report);
    else this.truncated ||= isError;
    if (isError) this.errorCount++;
  }

  replaceWith(report: Report): void {
    this.reports.length = 0;
    this.truncated = false;
    this.add(report);
  }

  /** Lists each problem once, even if a repeat reported it many times. */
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
