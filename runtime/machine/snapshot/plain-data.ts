// Copies and compares the plain data that snapshots are made of.
import { InputError } from '../../../common/input-error.js';

/**
 * Whether a value is a plain object. An object from a test runner's sandbox has a different `Object.prototype`, so this
 * checks the depth of the prototype chain.
 */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Makes a deep copy of JSON data. It throws for any other value, which a snapshot file would lose. */
export function copyPlain<Value>(value: Value, owner: string): Value {
  if (Array.isArray(value)) return value.map((item: unknown) => copyPlain(item, owner)) as Value;
  if (isRecord(value)) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries.map(([key, item]) => [key, copyPlain(item, owner)])) as Value;
  }
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  const kind = typeof value === 'object' ? `a ${value.constructor?.name}` : String(value);
  throw new InputError(`the state of ${owner} cannot go in a snapshot: it holds ${kind}, which is not plain JSON data`);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function samePlain(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Uint8Array && b instanceof Uint8Array) return sameBytes(a, b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => samePlain(item, b[index]));
  }
  if (!isRecord(a) || !isRecord(b)) return false;
  return Object.keys({ ...a, ...b }).every((key) => samePlain(a[key], b[key]));
}
