// Exit statuses, and how an error that ends the command is shown to the user.
import { CommanderError } from 'commander';
import { InputError } from '../common/input-error.js';
import { describeSystemError, isSystemError } from '../common/node/system-error.js';
import { isBrokenPipe } from './outputs/output.js';
import { onFirstUse, patchStandardStreams } from './outputs/standard-streams.js';

/**
 * A command that finds a failure sets `process.exitCode`. A command that cannot use its input throws an `InputError`.
 */
export const ExitStatus = { done: 0, failure: 1, badInput: 2, internalError: 70 } as const;

/** The status that a shell reports for a command that was ended by each signal. */
export const SIGNAL_STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.done : ExitStatus.badInput;
  if (error instanceof InputError) {
    console.error(error.message);
    return ExitStatus.badInput;
  }
  if (isSystemError(error)) {
    console.error(`${error.path ?? error.syscall}: ${describeSystemError(error)}`);
    return ExitStatus.badInput;
  }
  console.error('tlcs900 has a fault of its own; please report it with the following.\n', error);
  return ExitStatus.internalError;
}

/** Prints the error and exits, even if the command has left a TCP port or standard input open. */
export function exitWith(error: unknown): void {
  process.exitCode = exitStatusOf(error);
  exitWhenFlushed();
}

/** Exits as soon as standard output and standard error have been written out. */
export function exitWhenFlushed(): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}

/** Exits once nothing is left to do. Node would otherwise spend milliseconds on freeing its heap. */
export function exitWhenIdle(): void {
  process.once('beforeExit', () => {
    // Another listener, such as a plugin's, may still start new work.
    if (process.listenerCount('beforeExit') === 0) process.exit();
  });
}

/**
 * Reports a failed write to standard output, such as on a full disk. A closed pipe, as after `| head`, is not an error.
 */
export function watchStandardStreams(): void {
  patchStandardStreams();
  let failed = false;
  const report = (error: NodeJS.ErrnoException): void => {
    const hasHungUp = process.stdout.isTTY && error.code === 'EIO';
    if (failed || hasHungUp || isBrokenPipe(error)) return;
    failed = true;
    console.error(`standard output: cannot write: ${describeSystemError(error)}`);
    process.once('exit', () => (process.exitCode = ExitStatus.badInput));
  };
  onFirstUse('stdout', (stream) => stream.on('error', report));
  onFirstUse('stderr', (stream) => stream.on('error', () => undefined));
}
