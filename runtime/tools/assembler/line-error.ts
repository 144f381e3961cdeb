// The errors that the assembler throws while it handles a line. The pass catches them and adds the file and line.
/**
 * A problem in the current line. `Pass.report` can also record it as a warning. It does not extend `Error`, because
 * early passes throw many of these and need no stack traces.
 */
export class LineError {
  constructor(
    readonly code: string,
    readonly column: number,
    readonly message: string,
    readonly hint?: string,
  ) {}
}

/** An error that ends the assembly. */
export class FatalLineError extends LineError {
  readonly fatal = true;
}
