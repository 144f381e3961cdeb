/** The assembler's limits. Real programs stay far below them, and runaway ones reach them quickly. */
export const LIMITS = {
  /** Lines in all files together. */
  sourceLines: 2_500_000,
  /** Characters in a line, after macro expansion too. */
  lineLength: 65_536,
  /** The nesting depth of macros, repeats and includes. */
  nesting: 256,
  /** Characters in the joined names of nested sections. */
  sectionPath: 1024,
  nameLength: 1024,
  /** The steps that a pass may spend on deep scopes, long strings, nested DUP and macro parameters. */
  workSteps: 100_000_000,
  /** The nesting depth of parentheses and operators. */
  expressionDepth: 1000,
  /** Lines added by macros, repeats, and files that are included more than once. */
  expandedLines: 1_000_000,
  /** Characters in those added lines. */
  expandedCharacters: 32 << 20,
  /** Iterations of one WHILE. */
  loops: 100_000,
  passes: 1000,
  /** Lines handled after the first few passes. It makes a large source that never converges fail quickly. */
  extraPassWork: 1_000_000,
  problems: 1000,
} as const;
