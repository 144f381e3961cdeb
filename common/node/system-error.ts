// Turns the operating system's errors, such as ENOENT, into messages for the user.
import { InputError } from '../input-error.js';

export const isSystemError = (error: unknown): error is NodeJS.ErrnoException =>
  error instanceof Error && 'syscall' in error;

const CAUSES: Readonly<Record<string, string>> = {
  EISDIR: 'it is a directory',
  EBADF: 'it is not open for that',
  ENOTFOUND: 'there is no such host',
};

/** The cause of an error, without its code, system call and path: `no such file or directory`. */
export function describeSystemError({ code = '', message }: NodeJS.ErrnoException): string {
  return CAUSES[code] ?? /\bE[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Runs `action`, and turns a system error into an `InputError` whose message starts with `context`. */
export function explainSystemErrors<Result>(context: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw isSystemError(error) ? new InputError(`${context}: ${describeSystemError(error)}`) : error;
  }
}

/** Runs `action`, and returns undefined if it fails with a system error. */
export function unlessRefused<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}
