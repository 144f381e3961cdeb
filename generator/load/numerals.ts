// Reads the spec's notations for numbers, bits and ranges, and reports those that are invalid.
import type { Reporter } from '../../common/reporter.js';
import type { BitRange } from '../support/cpu-description.js';
import type { Numeral, Range } from './spec-types.js';

const MAX_RANGE_LENGTH = 1024;
const MAX_NUMBER = 0xffffffff;
const MAX_BIT = 31;

/**
 * The value of a number that was reported as invalid. Every comparison with NaN is false, so later checks report no
 * follow-on errors.
 */
export const UNKNOWN = NaN;

type Holder<Key extends string | number, Value> = Readonly<Partial<Record<Key, Value>>>;

export function readNumber<Key extends string | number>(
  node: Holder<Key, Numeral>,
  key: Key,
  reporter: Reporter,
): number | undefined {
  const text = node[key];
  if (text === undefined) return key in node ? UNKNOWN : undefined;
  const value = text === '' ? UNKNOWN : Number(text);
  if (Number.isInteger(value) && value >= 0 && value <= MAX_NUMBER) return value;
  const hint = String(text).includes('{') ? 'only a repeat fills a placeholder in a number' : undefined;
  reporter.error('invalid-value', [node, key], `${text} is not a number from 0 to 0xFFFFFFFF`, { hint });
  return UNKNOWN;
}

export function readBits<Key extends string>(
  node: Holder<Key, Numeral>,
  key: Key,
  reporter: Reporter,
): BitRange | undefined {
  const text = node[key];
  if (text === undefined) return undefined;
  const [high, low = high] = String(text).split(':').map(Number);
  if (high >= low && low >= 0 && high <= MAX_BIT) return { shift: low, width: high - low + 1 };
  const hint = low > high ? `the high bit comes first: "${low}:${high}"` : undefined;
  reporter.error('invalid-bits', [node, key], `"${text}" is not a range of bits`, { hint });
  return undefined;
}

/** `"0..3"` counts up and `"3..0"` down. */
export function readRange<Key extends string>(node: Holder<Key, Range>, key: Key, reporter: Reporter): Numeral[] {
  const range: Range = node[key] ?? [];
  const [first, last] = typeof range === 'string' ? range.split('..').map(Number) : [1, range.length];
  const length = typeof range === 'string' ? Math.abs(last - first) + 1 : range.length;
  if (!(length <= MAX_RANGE_LENGTH)) {
    reporter.error('too-many-items', [node, key], `a range may have ${MAX_RANGE_LENGTH} values at most`);
    return [];
  }
  if (typeof range !== 'string') return [...range];
  return Array.from({ length }, (_, index) => first + index * Math.sign(last - first));
}
