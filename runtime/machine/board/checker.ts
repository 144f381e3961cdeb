// Reads the members of a board or of a device's description, and reports those that are wrong. It does the job of a
// schema validator by hand, because the library must start without loading Ajv.
import { InputError } from '../../../common/input-error.js';
import { isJsonObject, quoteJson } from '../../../common/json.js';
import type { Place, Reporter } from '../../../common/reporter.js';
import { didYouMean } from '../../../common/suggest.js';

export type Members = Readonly<Record<string, unknown>>;

/** A board has only errors. The command line passes a `JsonLoader`, which collects them with line and column. */
export type ErrorReporter = Pick<Reporter, 'error'>;

/** The library's reporter. Its caller passes an object, which has no lines, so the first error is simply thrown. */
export const throwingReporter: ErrorReporter = {
  error(_code, _at, message) {
    throw new InputError(message);
  },
};

/** Reads the members of one object. Each message starts with `subject`, the name of that object. */
export class Checker {
  constructor(
    readonly node: Members,
    private readonly subject: string,
    private readonly reporter: ErrorReporter,
  ) {}

  /** Reports an error. It returns undefined, so that a caller can report and return in one statement. */
  fault(code: string, at: Place, message: string): undefined {
    this.reporter.error(code, at, `${this.subject}: ${message}`);
    return undefined;
  }

  allowOnly(known: readonly string[]): void {
    for (const key of Object.keys(this.node)) {
      if (known.includes(key)) continue;
      const advice = didYouMean(key, known) ?? `it takes ${known.join(', ')}`;
      this.fault('unknown-key', [this.node, key, 'key'], `there is no key ${quoteJson(key)}; ${advice}`);
    }
  }

  /** Reads a member that may be absent. */
  optional<Value>(key: string, read: (value: unknown) => Value): Value | undefined {
    const value = this.node[key];
    return value === undefined ? undefined : this.attempt([this.node, key], key, () => read(value));
  }

  required<Value>(key: string, read: (value: unknown) => Value): Value | undefined {
    if (this.node[key] === undefined) return this.fault('missing-key', [this.node], `"${key}" is missing`);
    return this.optional(key, read);
  }

  /** Runs `read`. If it throws an `InputError`, reports that error at `at` and returns undefined. */
  attempt<Value>(at: Place, what: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.fault('invalid-value', at, `${what}: ${error.message}`);
    }
  }
}

/** Throws the error for a wrong value, which `Checker.attempt` then reports with its place. */
export function refuse(value: unknown, expected: string): never {
  throw new InputError(`${quoteJson(value)} is not ${expected}`);
}

export const asText = (value: unknown): string => (typeof value === 'string' ? value : refuse(value, 'text in quotes'));

export const asObject = (value: unknown): Members => (isJsonObject(value) ? value : refuse(value, 'an object in { }'));

export const asList = (value: unknown): readonly unknown[] =>
  Array.isArray(value) ? value : refuse(value, 'a list in [ ]');
