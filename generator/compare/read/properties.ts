// Recognises the many ways to write a register's access, reset value, width and bits in YAML maps and Markdown tables.
import type { Access } from '../../support/chip-description.js';
import type { BitRange } from '../../support/cpu-description.js';
import { readNumeral } from './expression.js';

/** Converts to lower case and drops separators, so that `resetValue`, `reset_value` and `Reset value` are equal. */
const normaliseKey = (text: string): string => text.toLowerCase().replace(/[\s_/-]/g, '');

const synonymTable = <Value>(meanings: readonly (readonly [Value, string])[]): ReadonlyMap<string, Value> =>
  new Map(meanings.flatMap(([value, words]) => words.split(' ').map((word) => [word, value] as const)));

const ACCESS = synonymTable<Access>([
  ['read-write', 'rw readwrite readwriteonce'],
  ['read-only', 'r ro read readonly'],
  ['write-only', 'w wo write writeonly writeonce'],
]);

const PROPERTIES = synonymTable([
  ['access', 'access rw'],
  ['reset', 'reset resetvalue afterreset default defaultvalue init initial initialvalue'],
  ['resetMask', 'resetmask'],
  ['width', 'size width bitwidth'],
  ['fields', 'fields bitfields'],
  ['bits', 'bits bit bitrange range position pos'],
  ['lsb', 'lsb bitoffset shift'],
  ['msb', 'msb'],
  ['mask', 'mask'],
  ['description', 'name displayname title description desc comment comments doc note notes function meaning'],
] as const);

export type Property = NonNullable<ReturnType<typeof PROPERTIES.get>>;

/** The property that a YAML key or a column's title stands for. */
export const propertyOf = (word: string): Property | undefined => PROPERTIES.get(normaliseKey(word));

export const readAccess = (text: string): Access | undefined => ACCESS.get(normaliseKey(text));

/** A number, or eight bits as a data sheet shows them: `-1111---`. */
export function readReset(text: string): { value: number; mask?: number } | undefined {
  if (/^(undefined|unknown|[-x?])$/i.test(text)) return { value: 0, mask: 0 };
  const bits = text.replace(/[_ ]/g, '');
  if (!/^[01x?*-]{8}$/i.test(bits) || /^0x[01]+$/.test(bits)) {
    const value = readNumeral(bits)?.value;
    return value === undefined ? undefined : { value };
  }
  const numberOf = (ones: RegExp): number => [...bits].reduce((sum, bit) => 2 * sum + Number(ones.test(bit)), 0);
  return { value: numberOf(/1/), mask: numberOf(/[01]/) };
}

/** Returns the width in bytes. No register has 1, 2 or 4 bits, so those numbers are taken as bytes. */
export function readWidth(text: string): number | undefined {
  const count = readNumeral(text.replace(/[ -]?bits?$/i, ''))?.value ?? 0;
  return [1, 2, 4].includes(count) ? count : [8, 16, 24, 32].includes(count) ? count / 8 : undefined;
}

export const rangeBetween = (a: number, b: number): BitRange => ({ shift: Math.min(a, b), width: Math.abs(a - b) + 1 });

/** Reads `7`, `6:5`, `[6:5]`, `5..6` or `5-6`. */
export function readBitRange(text: string): BitRange | undefined {
  const [, first, last = first] = /^\[?(\d{1,2})(?: ?(?::|\.\.|-) ?(\d{1,2}))?\]?$/.exec(text) ?? [];
  return first ? rangeBetween(Number(first), Number(last)) : undefined;
}

/** The bits of a mask as a range. Undefined if the bits are not contiguous. */
export function rangeOfMask(mask = 0): BitRange | undefined {
  const [, ones, zeros] = /^(1+)(0*)$/.exec(mask.toString(2)) ?? [];
  return ones ? { shift: zeros.length, width: ones.length } : undefined;
}
