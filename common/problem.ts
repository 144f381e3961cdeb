// The one form of a diagnostic about a user's file, and its text. The validator, the assembler, the readers of text
// images and the check of board files all produce a `Problem`; they differ only in how they find its line and column.

/** A position in a text file. */
export interface SourceLocation {
  /** The file's name or path. */
  readonly file: string;
  /** The line number, counted from 1. */
  readonly line: number;
  /** The column, counted from 1. */
  readonly column: number;
  /** The text of the line. */
  readonly sourceLine?: string;
}

/** An error, a warning or a piece of advice about a place in a user's file. */
export interface Problem extends SourceLocation {
  /** A stable name for the kind of problem, such as `register-overlap`. */
  readonly code: string;
  /** How serious it is. `info` is advice on style. */
  readonly severity: 'error' | 'warning' | 'info';
  /** What is wrong. */
  readonly message: string;
  /** Other places that are involved, such as the first definition of a name that is defined twice. */
  readonly related?: readonly (SourceLocation & { readonly message: string })[];
  /** How to fix it. */
  readonly hint?: string;
}

const EXCERPT_WIDTH = 120;

const place = ({ file, line, column }: SourceLocation): string => `${file}:${line}:${column}`;

// A file's control characters must not reach the terminal.
const printable = (text: string): string => text.replace(/[^\P{Cc}\t]/gu, '?');

function excerpt({ sourceLine, column }: SourceLocation): string[] {
  if (!sourceLine) return [];
  const start = sourceLine.length > EXCERPT_WIDTH ? Math.max(0, column - EXCERPT_WIDTH / 2) : 0;
  const shown = sourceLine.slice(start, start + EXCERPT_WIDTH);
  return [`  | ${shown}`, `  | ${shown.slice(0, column - 1 - start).replace(/[^\t]/g, ' ')}^`];
}

/** The text for a terminal: the place and message, the source line with a caret, related places, and the hint. */
export function formatProblem(problem: Problem): string {
  return [
    `${place(problem)} ${problem.severity} ${problem.code}: ${problem.message}`,
    ...excerpt(problem),
    ...(problem.related ?? []).map((other) => `  ${place(other)} ${other.message}`),
    ...(problem.hint ? [`  hint: ${problem.hint}`] : []),
  ]
    .map(printable)
    .join('\n');
}
