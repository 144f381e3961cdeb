// Works out which of a file's names are the chip's registers. A spelling is what stands around a register's name,
// such as `SFR_*` or `*_ADDR`. The file's own numbers say which spellings are for addresses.
import { REGISTER_MASK } from '../resolve/registers.js';
import type { ChipIndex, Target } from './chip-index.js';
import { Form, MapError, type Entry } from './entry.js';
import { isAddressKeyword, hasNonAddressKeyword, wordsOf } from './keywords.js';
import { groupBy } from '../collections.js';

const MAX_NAME_LENGTH = 128;
const MAX_MATCHES = 300_000;
/** A name this short, such as P1 or ODE, turns up by chance. */
export const MAX_SHORT_NAME_LENGTH = 3;
/** Interrupt numbers and small counts stay below it. */
const MIN_DISTINCTIVE_ADDRESS = 0x40;
/** How far apart the addresses of related registers usually are, at most. */
const MAX_NEARBY_DISTANCE = 0x20;
/** Agreements that outweigh a word such as OFFSET. */
const MIN_STRONG_MATCHES = 3;

/** One way to take an entry's name. */
export interface NameMatch {
  readonly entry: Entry;
  readonly target: Target;
  readonly prefix: string;
  readonly suffix: string;
}

export interface NamePattern {
  readonly prefix: string;
  readonly suffix: string;
  readonly matches: readonly NameMatch[];
}

export const patternText = ({ prefix, suffix }: NamePattern | NameMatch): string => `${prefix}*${suffix}`;

export const agrees = ({ entry, target }: NameMatch): boolean => entry.value === target.address;

export const isSingleBit = (value: number): boolean => (value & (value - 1)) === 0;

export const isNearby = (a: number, b: number): boolean => Math.abs(a - b) <= MAX_NEARBY_DISTANCE;

/** Whether it agrees, and by more than a mask or a count might. */
function isStrongEvidence(match: NameMatch): boolean {
  const { address } = match.target;
  const isUnlikely = address > REGISTER_MASK || (address >= MIN_DISTINCTIVE_ADDRESS && !isSingleBit(address));
  return agrees(match) && (isUnlikely || match.entry.form >= Form.address);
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

function matchesOf(index: ChipIndex, entry: Entry): NameMatch[] {
  const { name } = entry;
  const whole = svdTarget(index, entry);
  if (whole) return [{ entry, target: whole, prefix: '', suffix: '' }];
  if (name.length > MAX_NAME_LENGTH || entry.owner?.isCopy) return [];
  const matches: NameMatch[] = [];
  for (const { index: end } of name.matchAll(/(?=_)|(?<=[A-Z]\d*)(?=[A-Z]?[a-z]{2})|$/g)) {
    for (let start = Math.max(0, end - index.maxNameLength); start < end; start++) {
      const target = index.target(name.slice(start, end));
      if (target && !(entry.bytes === 1 && target.registers.length > 1)) {
        matches.push({ entry, target, prefix: name.slice(0, start), suffix: name.slice(end) });
      }
    }
  }
  return matches;
}

const countOf = (matches: readonly NameMatch[], test: (match: NameMatch) => boolean = () => true): number =>
  new Set(matches.filter(test).map(({ target }) => target)).size;

const isForOtherNumbers = (pattern: NamePattern | NameMatch): boolean => hasNonAddressKeyword(patternText(pattern));

function isProven(index: ChipIndex, pattern: NamePattern): boolean {
  const { prefix, suffix, matches } = pattern;
  const strong = countOf(matches, isStrongEvidence);
  const mostlyAgrees = 2 * countOf(matches, agrees) >= countOf(matches);
  if (isForOtherNumbers(pattern)) return strong >= MIN_STRONG_MATCHES && mostlyAgrees;
  if (prefix + suffix === '' && matches.some(({ entry }) => entry.form >= Form.address)) return true;
  const words = wordsOf(patternText(pattern));
  const hasAddressKeywords =
    words.length > 0 &&
    wordsOf(prefix).every((word) => isAddressKeyword(word) || index.isChipOrPeripheral(word)) &&
    wordsOf(suffix).every((word) => isAddressKeyword(word) && word.length > 2) &&
    // RP1 is not R and P1.
    !/[A-Z]$/.test(prefix);
  return hasAddressKeywords || strong >= MIN_STRONG_MATCHES || (strong > 0 && mostlyAgrees);
}

/** The commonest first. */
function addressPatterns(index: ChipIndex, matches: readonly NameMatch[]): NamePattern[] {
  // An underscore at the end only keeps a name apart from another.
  const regular = matches.filter(({ suffix }) => !suffix.endsWith('_'));
  const all = [...groupBy(regular, patternText).values()]
    .map((group) => ({ prefix: group[0].prefix, suffix: group[0].suffix, matches: group, count: countOf(group) }))
    .sort((a, b) => b.count - a.count || patternText(a).length - patternText(b).length);
  const proven = all.filter((pattern) => isProven(index, pattern));
  // A map of another chip proves nothing, and must still be compared.
  const commonest = all.find((pattern) => !isForOtherNumbers(pattern));
  if (!commonest || proven.includes(commonest)) return proven;
  const { prefix, suffix, count, matches: found } = commonest;
  const [{ entry, target }] = found;
  const isDistinct = target.name.length > MAX_SHORT_NAME_LENGTH && !isSingleBit(entry.value ?? 0);
  const isPlausible = count > 1 || (suffix === '' && (prefix === '' || isDistinct));
  const cannotBeMasks = prefix + suffix === '' || found.some(({ entry }) => Number(entry.value) > REGISTER_MASK);
  const isRival = proven.length === 0 || (count > proven[0].count && cannotBeMasks);
  return isPlausible && isRival ? [commonest, ...proven] : proven;
}

/** For a register that the file has in none of its spellings: an odd one out, or a half of `READ_WRITE`. */
function isLikely(index: ChipIndex, match: NameMatch): boolean {
  const { entry, target, prefix, suffix } = match;
  if (/[^_a-z]$/.test(prefix) || isForOtherNumbers(match)) return false;
  if (!agrees(match) && target.name.length <= MAX_SHORT_NAME_LENGTH) return false;
  const words = wordsOf(prefix + suffix);
  if (words.length === 0) return true;
  const looksLikeAddress =
    entry.form >= Form.address ||
    (target.address > REGISTER_MASK && isNearby(Number(entry.value), target.address)) ||
    words.some((word) => index.target(word));
  return looksLikeAddress && index.isInRegisterArea(entry.value);
}

const byFit = (a: NameMatch, b: NameMatch): number =>
  Number(agrees(b)) - Number(agrees(a)) || b.target.name.length - a.target.name.length;

export function matchNames(
  index: ChipIndex,
  entries: readonly Entry[],
): { patterns: NamePattern[]; matches: NameMatch[] } {
  const candidates: NameMatch[] = [];
  for (const entry of entries) {
    if (candidates.push(...matchesOf(index, entry)) <= MAX_MATCHES) continue;
    throw new MapError(
      'too-many-items',
      entry.at,
      `the names in a map may mention registers ${MAX_MATCHES} times at most`,
    );
  }
  const patterns = addressPatterns(index, candidates);
  const patternMatches = patterns.flatMap((pattern) => pattern.matches);
  const byPattern = [...groupBy(patternMatches, ({ entry }) => entry).values()].map((rivals) => rivals.sort(byFit)[0]);
  const found = new Set(byPattern.flatMap(({ target }) => target.registers));
  const taken = new Set(byPattern.filter(({ prefix, suffix }) => prefix + suffix === '').map(({ entry }) => entry));
  const outsidePatterns = candidates.filter(
    (match) => !taken.has(match.entry) && !found.has(match.target.registers[0]) && isLikely(index, match),
  );
  return { patterns, matches: [...byPattern, ...outsidePatterns].sort((a, b) => a.entry.at - b.entry.at) };
}
