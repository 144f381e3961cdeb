/** Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The text of that line. */
  readonly sourceLine?: string;
}

/** Something wrong in a user's file. Text and JSON are two renderings of it. */
export interface Problem extends SourceLocation {
  readonly code: string;
  readonly severity: 'error' | 'warning' | 'info';
  readonly message: string;
  /** The other parties. */
  readonly related?: readonly (SourceLocation & { readonly message: string })[];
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
