// Works out which of a file's names are the chip's registers. A spelling is what stands around a register's name,
// such as `SFR_*` or `*_ADDR`. The file's own numbers say which spellings are for addresses.
import { REGISTER_MASK } from '../resolve/registers.js';
import { groupBy, type ChipIndex, type Target } from './chip-index.js';
import { Form, Refusal, type Entry } from './entry.js';
import { isAddressWord, namesNoAddress, wordsOf } from './words.js';

const LONGEST_NAME = 128;
const MAX_READINGS = 300_000;
/** A name this short, such as P1 or ODE, turns up by chance. */
export const SHORT_NAME = 3;
/** Interrupt numbers and small counts stay below it. */
const SMALL_NUMBER = 0x40;
/** How far apart the addresses of related registers usually are, at most. */
const NEARBY = 0x20;
/** Agreements that outweigh a word such as OFFSET. */
const PROOF = 3;

/** One way to take an entry's name. */
export interface Reading {
  readonly entry: Entry;
  readonly target: Target;
  readonly prefix: string;
  readonly suffix: string;
}

export interface Spelling {
  readonly prefix: string;
  readonly suffix: string;
  readonly readings: readonly Reading[];
}

export const patternOf = ({ prefix, suffix }: Spelling | Reading): string => `${prefix}*${suffix}`;

export const agrees = ({ entry, target }: Reading): boolean => entry.value === target.address;

export const isSingleBit = (value: number): boolean => (value & (value - 1)) === 0;

export const isNearby = (a: number, b: number): boolean => Math.abs(a - b) <= NEARBY;

/** Whether it agrees, and by more than a mask or a count might. */
function isTelling(reading: Reading): boolean {
  const { address } = reading.target;
  const isUnlikely = address > REGISTER_MASK || (address >= SMALL_NUMBER && !isSingleBit(address));
  return agrees(reading) && (isUnlikely || reading.entry.form >= Form.address);
}

/** SVD may put a part of the name into the peripheral's, and a derived peripheral repeats its original's names. */
function svdTarget(index: ChipIndex, { name, value, owner }: Entry): Target | undefined {
  if (!owner || value === undefined) return undefined;
  const named = index.target(name);
  const key = named?.registers[0].key ?? name;
  const relatives = [...(index.peripheral(owner.name)?.registers ?? []), ...index.registersAt(value)];
  if (named && !owner.isCopy) return named;
  return index.target(relatives.find((register) => register.key === key)?.name ?? owner.name + name);
}

function readingsOf(index: ChipIndex, entry: Entry): Reading[] {
  const { name } = entry;
  const whole = svdTarget(index, entry);
  if (whole) return [{ entry, target: whole, prefix: '', suffix: '' }];
  if (name.length > LONGEST_NAME || entry.owner?.isCopy) return [];
  const readings: Reading[] = [];
  for (const { index: end } of name.matchAll(/(?=_)|(?<=[A-Z]\d*)(?=[A-Z]?[a-z]{2})|$/g)) {
    for (let start = Math.max(0, end - index.longestName); start < end; start++) {
      const target = index.target(name.slice(start, end));
      if (target && !(entry.bytes === 1 && target.registers.length > 1)) {
        readings.push({ entry, target, prefix: name.slice(0, start), suffix: name.slice(end) });
      }
    }
  }
  return readings;
}

const countOf = (readings: readonly Reading[], test: (reading: Reading) => boolean = () => true): number =>
  new Set(readings.filter(test).map(({ target }) => target)).size;

const isForOtherNumbers = (spelling: Spelling | Reading): boolean => namesNoAddress(patternOf(spelling));

function isProven(index: ChipIndex, spelling: Spelling): boolean {
  const { prefix, suffix, readings } = spelling;
  const telling = countOf(readings, isTelling);
  const mostlyAgrees = 2 * countOf(readings, agrees) >= countOf(readings);
  if (isForOtherNumbers(spelling)) return telling >= PROOF && mostlyAgrees;
  if (prefix + suffix === '' && readings.some(({ entry }) => entry.form >= Form.address)) return true;
  const words = wordsOf(patternOf(spelling));
  const saysSo =
    words.length > 0 &&
    wordsOf(prefix).every((word) => isAddressWord(word) || index.namesOwner(word)) &&
    wordsOf(suffix).every((word) => isAddressWord(word) && word.length > 2) &&
    // RP1 is not R and P1.
    !/[A-Z]$/.test(prefix);
  return saysSo || telling >= PROOF || (telling > 0 && mostlyAgrees);
}

/** The commonest first. */
function addressSpellings(index: ChipIndex, readings: readonly Reading[]): Spelling[] {
  // An underscore at the end only keeps a name apart from another.
  const regular = readings.filter(({ suffix }) => !suffix.endsWith('_'));
  const all = [...groupBy(regular, patternOf).values()]
    .map((group) => ({ prefix: group[0].prefix, suffix: group[0].suffix, readings: group, count: countOf(group) }))
    .sort((a, b) => b.count - a.count || patternOf(a).length - patternOf(b).length);
  const proven = all.filter((spelling) => isProven(index, spelling));
  // A map of another chip proves nothing, and must still be compared.
  const commonest = all.find((spelling) => !isForOtherNumbers(spelling));
  if (!commonest || proven.includes(commonest)) return proven;
  const { prefix, suffix, count, readings: found } = commonest;
  const [{ entry, target }] = found;
  const isDistinct = target.name.length > SHORT_NAME && !isSingleBit(entry.value ?? 0);
  const isPlausible = count > 1 || (suffix === '' && (prefix === '' || isDistinct));
  const cannotBeMasks = prefix + suffix === '' || found.some(({ entry }) => Number(entry.value) > REGISTER_MASK);
  const isRival = proven.length === 0 || (count > proven[0].count && cannotBeMasks);
  return isPlausible && isRival ? [commonest, ...proven] : proven;
}

/** For a register that the file has in none of its spellings: an odd one out, or a half of `READ_WRITE`. */
function isLikely(index: ChipIndex, reading: Reading): boolean {
  const { entry, target, prefix, suffix } = reading;
  if (/[^_a-z]$/.test(prefix) || isForOtherNumbers(reading)) return false;
  if (!agrees(reading) && target.name.length <= SHORT_NAME) return false;
  const words = wordsOf(prefix + suffix);
  if (words.length === 0) return true;
  const looksLikeAddress =
    entry.form >= Form.address ||
    (target.address > REGISTER_MASK && isNearby(Number(entry.value), target.address)) ||
    words.some((word) => index.target(word));
  return looksLikeAddress && index.isInRegisterArea(entry.value);
}

const byFit = (a: Reading, b: Reading): number =>
  Number(agrees(b)) - Number(agrees(a)) || b.target.name.length - a.target.name.length;

export function recognise(index: ChipIndex, entries: readonly Entry[]): { spellings: Spelling[]; claims: Reading[] } {
  const readings: Reading[] = [];
  for (const entry of entries) {
    if (readings.push(...readingsOf(index, entry)) <= MAX_READINGS) continue;
    throw new Refusal(
      'too-many-items',
      entry.at,
      `the names in a map may mention registers ${MAX_READINGS} times at most`,
    );
  }
  const spellings = addressSpellings(index, readings);
  const spelled = spellings.flatMap((spelling) => spelling.readings);
  const firm = [...groupBy(spelled, ({ entry }) => entry).values()].map((rivals) => rivals.sort(byFit)[0]);
  const found = new Set(firm.flatMap(({ target }) => target.registers));
  const taken = new Set(firm.filter(({ prefix, suffix }) => prefix + suffix === '').map(({ entry }) => entry));
  const loose = readings.filter(
    (reading) => !taken.has(reading.entry) && !found.has(reading.target.registers[0]) && isLikely(index, reading),
  );
  return { spellings, claims: [...firm, ...loose].sort((a, b) => a.entry.at - b.entry.at) };
}
