// What the operating system refuses, in words for the user.
import { InputError } from '../input-error.js';

export const isSystemError = (error: unknown): error is NodeJS.ErrnoException =>
  error instanceof Error && 'syscall' in error;

const CAUSES: Readonly<Record<string, string>> = {
  EISDIR: 'it is a directory',
  EBADF: 'it is not open for that',
  ENOTFOUND: 'there is no such host',
};

/** The cause alone: `no such file or directory`. */
export function describeSystemError({ code = '', message }: NodeJS.ErrnoException): string {
  return CAUSES[code] ?? /\bE[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Runs `action`, and turns what the operating system refuses into an `InputError` that starts with `context`. */
export function explainSystemErrors<Result>(context: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw isSystemError(error) ? new InputError(`${context}: ${describeSystemError(error)}`) : error;
  }
}

/** Runs `action`, and gives undefined if the operating system refuses it. */
export function unlessRefused<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}
