/** What is wrong with the line in hand. It is no `Error`, as early passes raise many and need no stack traces. */
export class LineError {
  constructor(
    readonly code: string,
    readonly column: number,
    readonly message: string,
    readonly hint?: string,
  ) {}
}

/** A fault after which nothing more is assembled. */
export class FatalLineError extends LineError {
  readonly fatal = true;
}
