// The errors and warnings with which the library reports a wrong argument to its caller.
import { InputError } from '../input-error.js';

const MAX_QUOTED_LENGTH = 60;

/**
 * The built-in type of a value: `Object`, `Map`, `Uint8Array` and so on. Unlike `instanceof`, it also works for values
 * from another realm, such as a test runner's sandbox.
 */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

export const isPromise = (value: unknown): boolean =>
  typeof value === 'object' && typeof (value as Partial<Promise<unknown>> | null)?.then === 'function';

/** Shows a value in a message: text in quotes, a number as it is, and an object by its type. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}...` : value);
  }
  if (typeof value === 'bigint') return `the BigInt ${value}n`;
  if (typeof value === 'function') return tagOf(value) === 'AsyncFunction' ? 'an async function' : 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (isPromise(value)) return 'a promise';
  const type = (Object.getPrototypeOf(value) as object | null)?.constructor?.name || 'Object';
  const name = type === 'Object' || type === 'Array' ? type.toLowerCase() : type.replace(/^_/, '');
  return `${/^[aeio]/i.test(name) ? 'an' : 'a'} ${name}`;
}

/**
 * Throws an `InputError` that reads "SUBJECT must be WANTED, not VALUE; HINT".
 * @param subject The function and its argument, such as `load: the image`.
 */
export function refuse(subject: string, wanted: string, value: unknown, hint?: string): never {
  const advice = hint ?? (isPromise(value) ? 'put await before it' : undefined);
  throw new InputError(`${subject} must be ${wanted}, not ${describe(value)}${advice ? `; ${advice}` : ''}`);
}

/** Keeps a program that generates wrong names in a loop from filling the memory or the screen. */
const MAX_WARNINGS = 1000;
const warned = new Set<string>();

/** Warns of a likely mistake that does no harm. Each message is printed only once. */
export function warn(message: string): void {
  if (warned.has(message) || warned.size >= MAX_WARNINGS) return;
  warned.add(message);
  console.warn(`tlcs900: warning: ${message}`);
}
