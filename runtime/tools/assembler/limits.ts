/** Generous for real programs, and quickly reached by runaway ones. */
export const LIMITS = {
  /** Lines in all files together. */
  sourceLines: 2_500_000,
  /** Characters in a line, after macro expansion too. */
  lineLength: 65_536,
  /** Macros, repeats and includes within each other. */
  nesting: 256,
  /** Characters in the names of AS's sections within each other. */
  sectionPath: 1024,
  nameLength: 1024,
  /** Steps of a pass in deep scopes, long strings, nested DUP and the parameters of macros. */
  workSteps: 100_000_000,
  /** Parentheses and operators within each other. */
  expressionDepth: 1000,
  /** What macros, repeats and files that are included again may add. */
  expandedLines: 1_000_000,
  expandedCharacters: 32 << 20,
  loops: 100_000,
  passes: 1000,
  /** Work in the passes after the usual few, so that a large source that never settles is refused soon. */
  extraPassWork: 1_000_000,
  problems: 1000,
} as const;
