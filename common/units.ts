// Parses and formats the quantities that users write as text: durations, frequencies, voltages and whole numbers.
import { InputError } from './input-error.js';

/** A length of emulated time: `250us`, `10ms`, `2s`. */
export type Duration = `${number}${'ns' | 'us' | 'ms' | 's' | 'min' | 'h'}`;

/** A frequency with its unit, such as `36MHz` or `14.7456MHz`, or a number of hertz. */
export type Frequency = `${number}${'Hz' | 'kHz' | 'MHz'}` | number;

/** A decimal number as an exact fraction, since a float cannot hold a number such as 0.1 exactly. */
interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

type Units = ReadonlyMap<string, bigint>;

const NANOSECONDS_PER_SECOND = 1_000_000_000n;

const NANOSECONDS: Units = new Map([
  ['ns', 1n],
  ['us', 1000n],
  ['ms', 1_000_000n],
  ['s', NANOSECONDS_PER_SECOND],
  ['min', 60n * NANOSECONDS_PER_SECOND],
  ['h', 3600n * NANOSECONDS_PER_SECOND],
]);

const HERTZ: Units = new Map([
  ['', 1n],
  ['hz', 1n],
  ['khz', 1000n],
  ['mhz', 1_000_000n],
]);

const QUANTITY = /^(?=\.?\d)(\d{0,30})(?:\.(\d{0,30}))?(?:e([+-]?\d{1,2}))?\s*([a-z]*)$/;

function parseQuantity(text: string, units: Units): Fraction | undefined {
  const match = QUANTITY.exec(
    text
      .trim()
      .toLowerCase()
      .replace(/[\u00b5\u03bc]/, 'u'),
  );
  if (!match) return undefined;
  const [, whole, decimals = '', exponent = '0', unit] = match;
  const digits = BigInt(whole + decimals);
  // Zero is the same in every unit, so it needs none.
  const scale = digits === 0n && unit === '' ? 1n : units.get(unit);
  if (scale === undefined) return undefined;
  const power = BigInt(Number(exponent) - decimals.length);
  return power < 0n
    ? { numerator: digits * scale, denominator: 10n ** -power }
    : { numerator: digits * scale * 10n ** power, denominator: 1n };
}

/** @internal */
export const notADuration = (text: string | number): string =>
  `'${text}' is not a duration; write it like 250us, 10ms or 2s`;

function exactSeconds(text: string): Fraction {
  // Plain JavaScript may pass the number 0.
  const nanoseconds = parseQuantity(String(text), NANOSECONDS);
  if (!nanoseconds) throw new InputError(notADuration(text));
  return { numerator: nanoseconds.numerator, denominator: nanoseconds.denominator * NANOSECONDS_PER_SECOND };
}

/** Returns the duration in seconds. To count cycles, use `cyclesIn`, which is exact. */
export function parseDuration(text: string): number {
  const { numerator, denominator } = exactSeconds(text);
  return Number(numerator) / Number(denominator);
}

/** The number of clock cycles in `duration`, rounded up. */
export function cyclesIn(duration: string, hertz: number): number {
  const { numerator, denominator } = exactSeconds(duration);
  const cycles = Number((numerator * BigInt(Math.round(hertz)) + denominator - 1n) / denominator);
  if (!Number.isSafeInteger(cycles)) throw new InputError(`'${duration}' is too long to count in clock cycles`);
  return cycles;
}

/** Returns the frequency, rounded to a whole number of hertz. */
export function parseFrequency(frequency: string | number): number {
  const text = String(frequency);
  const exact = parseQuantity(/^0x[\da-f]+$/i.test(text) ? String(Number(text)) : text, HERTZ);
  const hertz = exact ? Number((2n * exact.numerator + exact.denominator) / (2n * exact.denominator)) : 0;
  if (hertz < 1 || !Number.isSafeInteger(hertz)) {
    throw new InputError(`'${text}' is not a frequency; write it like 36MHz, 14.7456MHz or 36000000`);
  }
  return hertz;
}

/** Parses a whole number from zero up, in decimal or as `0x` hex. */
export function parseNumber(text: string): number {
  const digits = text.trim();
  if (!/^(\d+|0x[\da-f]+)$/i.test(digits)) {
    const bareHex = /^\$?([\da-f]+)h?$/i.exec(digits);
    const advice = bareHex ? `for hex, write 0x${bareHex[1]}` : 'write it in decimal or as 0x hex';
    throw new InputError(`'${text}' is not a whole number; ${advice}`);
  }
  const value = Number(digits);
  if (!Number.isSafeInteger(value)) throw new InputError(`${digits} is too large`);
  return value;
}

/** Formats to six significant digits, in the largest of s, ms, us and ns that gives at least 1: `2.5ms`. */
export function formatDuration(seconds: number): Duration {
  const scaled = (factor: number): number => Number((seconds * factor).toPrecision(6));
  if (seconds === 0 || scaled(1) >= 1) return `${scaled(1)}s`;
  if (scaled(1e3) >= 1) return `${scaled(1e3)}ms`;
  return scaled(1e6) >= 1 ? `${scaled(1e6)}us` : `${scaled(1e9)}ns`;
}

export function parseVolts(text: string): number {
  const [, digits, unit = ''] = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*(m?v)?$/i.exec(text) ?? [];
  const volts = Number(digits) / (unit.toLowerCase() === 'mv' ? 1000 : 1);
  if (!Number.isFinite(volts)) throw new InputError(`'${text}' is not a voltage; write it like 1.25, 3.3V or 250mV`);
  return volts;
}
