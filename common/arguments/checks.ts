// Run-time checks of the library's arguments, for callers in plain JavaScript, whose types no compiler checks. A check
// only accepts or throws; it never converts the value.
import { InputError } from '../input-error.js';
import { didYouMean } from '../suggest.js';
import { describe, isPromise, refuse, tagOf } from './refuse.js';

/** Throws an `InputError` if the value is wrong. The message starts with `subject`, the name of the argument. */
export type Check = (value: unknown, subject: string) => void;

export type Members = Readonly<Record<string, unknown>>;

/** A check that accepts the values which pass `test`. `wanted` describes those values in the message. */
export const satisfying =
  (wanted: string, test: (value: unknown) => boolean): Check =>
  (value, subject) => {
    if (!test(value)) refuse(subject, wanted, value);
  };

export const optional =
  (check: Check): Check =>
  (value, subject) => {
    if (value !== undefined) check(value, subject);
  };

/** Extends `check` to accept `others` too, such as a `null` that means "not given". */
export const allowing =
  (others: readonly unknown[], check: Check): Check =>
  (value, subject) => {
    if (!others.includes(value)) check(value, subject);
  };

export const nullable = (check: Check): Check => allowing([null], check);

/** Also accepts `null` and `false`, so that a caller can write `verbose && listener`. */
export const orNone = (check: Check): Check => allowing([null, false], check);

export const text = satisfying('text', (value) => typeof value === 'string');

/** A file name that is used only in messages. An ES module often passes a URL here. */
export const fileName = satisfying("a file's name", (value) => typeof value === 'string' || tagOf(value) === 'URL');

export function oneOf(choices: readonly string[]): Check {
  return (value, subject) => {
    if (choices.includes(value as string)) return;
    refuse(
      subject,
      `one of ${choices.join(', ')}`,
      value,
      typeof value === 'string' ? didYouMean(value, choices) : undefined,
    );
  };
}

/** Includes the text of environment variables, but not "false" or "0", which JavaScript treats as true. */
const FLAG_VALUES: readonly unknown[] = [true, false, 1, 0, null, 'true', '1', ''];

export const flag = satisfying('true or false', (value) => FLAG_VALUES.includes(value));

export const isWithin = (value: unknown, min: number, max: number): value is number =>
  Number.isInteger(value) && (value as number) >= min && (value as number) <= max;

export const integer = satisfying('a whole number', Number.isInteger);

export const integerFrom = (min: number, max = Infinity): Check =>
  satisfying(`a whole number from ${min} ${max === Infinity ? 'up' : `to ${max}`}`, (value) =>
    isWithin(value, min, max),
  );

/** A whole number from 0 up, or `Infinity`. */
export const limit = allowing([Infinity], integerFrom(0));

/** Also accepts the number as text, such as `"0x10"`. Use it for an argument that later arithmetic converts. */
export const orNumeral =
  (check: Check): Check =>
  (value, subject) =>
    check(typeof value === 'string' && /^(-?\d+|0x[\da-f]+|0b[01]+)$/i.test(value) ? Number(value) : value, subject);

export const callback = satisfying('a function', (value) => typeof value === 'function');

const NO_AWAIT = 'the emulator does not await its result';

/** Accepts only a plain function, since the emulator uses its result at once and cannot await it. */
export const syncCallback: Check = (value, subject) => {
  callback(value, subject);
  if (tagOf(value) !== 'Function') refuse(subject, 'a plain function', value, NO_AWAIT);
};

/**
 * Converts the result of a user's condition to a boolean. Refuses a promise or a function, which would always be true.
 */
export function truthOf(result: unknown, subject: string): boolean {
  if (isPromise(result)) refuse(subject, 'true or false', result, NO_AWAIT);
  if (typeof result === 'function') refuse(subject, 'true or false', result, 'call it');
  return Boolean(result);
}

/**
 * Whether an argument is an object with named members. Stricter than `isJsonObject`, since an argument, unlike JSON,
 * can also be a Map, a typed array or a promise.
 */
export function isObject(value: unknown): value is Members {
  const tag = Object.prototype.toString.call(value);
  return (tag === '[object Object]' || tag === '[object Module]') && !isPromise(value);
}

export const recordOf =
  (wanted: string, member: Check): Check =>
  (value, subject) => {
    if (!isObject(value)) {
      refuse(subject, wanted, value, tagOf(value) === 'Map' ? 'use Object.fromEntries' : undefined);
    }
    for (const [name, each] of Object.entries(value)) member(each, `${subject}.${name}`);
  };

/** An object with at least these members. */
export const shapeOf =
  (wanted: string, members: Readonly<Record<string, Check>>): Check =>
  (value, subject) => {
    if (!isObject(value)) refuse(subject, wanted, value);
    for (const name in members) members[name]?.(value[name], `${subject}.${name}`);
  };

export const arrayOf =
  (item: Check): Check =>
  (value, subject) => {
    if (!Array.isArray(value)) {
      refuse(subject, 'an array', value, typeof value === 'string' ? `write [${describe(value)}]` : undefined);
    }
    for (let index = 0; index < value.length; index++) item(value[index], `${subject}[${index}]`);
  };

/** An array, or a collection such as a Set. An iterator passes unchecked, since checking would use it up. */
export const iterableOf =
  (item: Check): Check =>
  (value, subject) => {
    const isIterable = typeof value === 'object' && value !== null && Symbol.iterator in value;
    if (!isIterable || !('next' in value)) arrayOf(item)(isIterable ? [...(value as unknown[])] : value, subject);
  };

export const mapOf =
  (key: Check, item: Check): Check =>
  (value, subject) => {
    if (tagOf(value) !== 'Map') refuse(subject, 'a Map', value);
    for (const [name, each] of value as Map<unknown, unknown>) {
      key(name, `${subject}: a key`);
      item(each, `${subject}.get(${describe(name)})`);
    }
  };

export const isUint8Array = (value: unknown): value is Uint8Array =>
  value instanceof Uint8Array || tagOf(value) === 'Uint8Array';

export const isArrayLike = (value: unknown): value is ArrayLike<unknown> =>
  typeof value === 'object' && value !== null && isWithin((value as ArrayLike<unknown>).length, 0, 2 ** 32);

export const isByte = (value: unknown): boolean => isWithin(value, 0, 0xff);

function refuseAsBytes(value: unknown, subject: string, wanted: string): never {
  if (typeof value === 'number') refuse(subject, wanted, value, isByte(value) ? `write [${value}]` : undefined);
  refuse(subject, wanted, value, tagOf(value) === 'ArrayBuffer' ? 'wrap it in new Uint8Array()' : undefined);
}

/** A Uint8Array, or any array whose items `fits` accepts. */
export const bytesAs =
  (wanted: string, fits: (item: unknown, index: number, all: ArrayLike<unknown>) => boolean = isByte): Check =>
  (value, subject) => {
    if (isUint8Array(value)) return;
    if (!isArrayLike(value)) refuseAsBytes(value, subject, wanted);
    for (let index = 0; index < value.length; index++) {
      // A hole in a sparse array, such as `new Array(16)`, counts as zero.
      if (fits(value[index], index, value) || (Array.isArray(value) && !(index in value))) continue;
      refuse(`${subject}[${index}]`, 'a byte, from 0 to 255', value[index]);
    }
  };

export const bytes = bytesAs('a Uint8Array or an array of bytes');

/** The content of a file. */
export const textOrBytes: Check = (value, subject) => {
  if (typeof value !== 'string' && !isUint8Array(value)) refuseAsBytes(value, subject, 'text or a Uint8Array');
};

/** `array.map(f)` and `array.forEach(f)` call `f` with three arguments, and the second is the index. */
const CALLBACK_ARGUMENTS = 3;

/**
 * Returns a function's second argument, or undefined if that argument is only the index which `array.map` passes.
 * `count` is the function's `arguments.length`.
 */
export const unlessIndex = (second: unknown, count: number): unknown =>
  count === CALLBACK_ARGUMENTS && typeof second === 'number' ? undefined : second;

/** Throws if a function that takes `taken` arguments got exactly one more, which it would silently ignore. */
export function refuseSurplus(count: number, taken: number, message: string): void {
  if (count === taken + 1) throw new InputError(message);
}
