import { InputError } from '../../../common/input-error.js';
import { didYouMean } from '../../../common/suggest.js';

export type Members = Readonly<Record<string, unknown>>;

/** An object or list in a board, one of its members, or that member's key. */
export type Place = readonly [node: object, member?: string | number, part?: 'key'];

/** Hears of each fault. The command line knows where each place is in the file, and the library needs no places. */
export type FaultListener = (code: string, at: Place, message: string) => void;

export const throwFault: FaultListener = (_code, _at, message) => {
  throw new InputError(message);
};

const LONGEST_QUOTED = 40;

export function quote(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  const text = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > LONGEST_QUOTED ? `${text.slice(0, LONGEST_QUOTED)}...` : text;
}

export const isObject = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Reads the members of one object, and reports those that are wrong under its name. */
export class Checker {
  constructor(
    readonly node: Members,
    private readonly subject: string,
    private readonly onFault: FaultListener,
  ) {}

  fault(code: string, at: Place, message: string): undefined {
    this.onFault(code, at, `${this.subject}: ${message}`);
    return undefined;
  }

  allowOnly(known: readonly string[]): void {
    for (const key of Object.keys(this.node)) {
      if (known.includes(key)) continue;
      const advice = didYouMean(key, known) ?? `it takes ${known.join(', ')}`;
      this.fault('unknown-key', [this.node, key, 'key'], `there is no key ${quote(key)}; ${advice}`);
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

  /** Reports the `InputError` of `read`. */
  attempt<Value>(at: Place, what: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.fault('invalid-value', at, `${what}: ${error.message}`);
    }
  }
}

export function refuse(value: unknown, expected: string): never {
  throw new InputError(`${quote(value)} is not ${expected}`);
}

export const asText = (value: unknown): string => (typeof value === 'string' ? value : refuse(value, 'text in quotes'));

export const asObject = (value: unknown): Members => (isObject(value) ? value : refuse(value, 'an object in { }'));

export const asList = (value: unknown): readonly unknown[] =>
  Array.isArray(value) ? value : refuse(value, 'a list in [ ]');
