// Works out which names in a user's map are the chip's registers. A name pattern is the prefix and suffix around a
// register's name, such as `SFR_*` or `*_ADDR`. A pattern counts as one for addresses if its words say so, or if the
// numbers under it agree with the spec.
import { REGISTER_MASK } from '../resolve/registers.js';
import type { ChipIndex, Target } from './chip-index.js';
import { Confidence, MapError, type Entry } from './entry.js';
import { isAddressKeyword, hasNonAddressKeyword, wordsOf } from './keywords.js';
import { groupBy } from '../collections.js';

const MAX_NAME_LENGTH = 128;
const MAX_MATCHES = 300_000;
/** A register name this short, such as P1 or ODE, can appear inside another name by chance. */
export const MAX_SHORT_NAME_LENGTH = 3;
/** A number below this may just as well be an interrupt number or a small count. */
const MIN_DISTINCTIVE_ADDRESS = 0x40;
/** The addresses of related registers are usually no further apart than this. */
const MAX_NEARBY_DISTANCE = 0x20;
/** This many strong matches prove a pattern, even if it has a word such as OFFSET that speaks against an address. */
const MIN_STRONG_MATCHES = 3;

/** One way to split an entry's name into a prefix, the name of a register, and a suffix. */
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

/** Whether the entry's number is the register's address. */
export const agrees = ({ entry, target }: NameMatch): boolean => entry.value === target.address;

export const isSingleBit = (value: number): boolean => (value & (value - 1)) === 0;

export const isNearby = (a: number, b: number): boolean => Math.abs(a - b) <= MAX_NEARBY_DISTANCE;

/**
 * Whether the entry's number is the register's address, and is unlikely to be a mask or a count that equals it by
 * chance.
 */
function isStrongEvidence(match: NameMatch): boolean {
  const { address } = match.target;
  const isUnlikely = address > REGISTER_MASK || (address >= MIN_DISTINCTIVE_ADDRESS && !isSingleBit(address));
  return agrees(match) && (isUnlikely || match.entry.confidence >= Confidence.address);
}

/**
 * Finds the register for an SVD entry. SVD may put a part of a register's name into the peripheral's name, and a
 * derived peripheral has the register names of the peripheral that it copies.
 */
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

/** The number of different registers among the matches that pass `test`. */
const countOf = (matches: readonly NameMatch[], test: (match: NameMatch) => boolean = () => true): number =>
  new Set(matches.filter(test).map(({ target }) => target)).size;

const isForOtherNumbers = (pattern: NamePattern | NameMatch): boolean => hasNonAddressKeyword(patternText(pattern));

/** Whether the file uses this pattern for the addresses of registers. */
function isProven(index: ChipIndex, pattern: NamePattern): boolean {
  const { prefix, suffix, matches } = pattern;
  const strong = countOf(matches, isStrongEvidence);
  const mostlyAgrees = 2 * countOf(matches, agrees) >= countOf(matches);
  if (isForOtherNumbers(pattern)) return strong >= MIN_STRONG_MATCHES && mostlyAgrees;
  if (prefix + suffix === '' && matches.some(({ entry }) => entry.confidence >= Confidence.address)) return true;
  const words = wordsOf(patternText(pattern));
  const hasAddressKeywords =
    words.length > 0 &&
    wordsOf(prefix).every((word) => isAddressKeyword(word) || index.isChipOrPeripheral(word)) &&
    wordsOf(suffix).every((word) => isAddressKeyword(word) && word.length > 2) &&
    // A prefix that ends in a capital letter may be a part of the name: RP1 is not the prefix R and the register P1.
    !/[A-Z]$/.test(prefix);
  return hasAddressKeywords || strong >= MIN_STRONG_MATCHES || (strong > 0 && mostlyAgrees);
}

/** The patterns that the file uses for addresses, the commonest first. */
function addressPatterns(index: ChipIndex, matches: readonly NameMatch[]): NamePattern[] {
  // A trailing underscore is no pattern. It only keeps one name from clashing with another.
  const regular = matches.filter(({ suffix }) => !suffix.endsWith('_'));
  const all = [...groupBy(regular, patternText).values()]
    .map((group) => ({ prefix: group[0].prefix, suffix: group[0].suffix, matches: group, count: countOf(group) }))
    .sort((a, b) => b.count - a.count || patternText(a).length - patternText(b).length);
  const proven = all.filter((pattern) => isProven(index, pattern));
  // In a map of another chip no address agrees, so no pattern is proven. Try the commonest pattern in that case.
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

/**
 * Decides on a match for a register that none of the file's patterns covers. The name may be an exception to the
 * pattern, or join the names of two registers at one address, as in `READ_WRITE`.
 */
function isLikely(index: ChipIndex, match: NameMatch): boolean {
  const { entry, target, prefix, suffix } = match;
  if (/[^_a-z]$/.test(prefix) || isForOtherNumbers(match)) return false;
  if (!agrees(match) && target.name.length <= MAX_SHORT_NAME_LENGTH) return false;
  const words = wordsOf(prefix + suffix);
  if (words.length === 0) return true;
  const looksLikeAddress =
    entry.confidence >= Confidence.address ||
    (target.address > REGISTER_MASK && isNearby(Number(entry.value), target.address)) ||
    words.some((word) => index.target(word));
  return looksLikeAddress && index.isInRegisterArea(entry.value);
}

const byFit = (a: NameMatch, b: NameMatch): number =>
  Number(agrees(b)) - Number(agrees(a)) || b.target.name.length - a.target.name.length;

/** Finds the file's name patterns, and the entries that stand for registers of the chip, in the file's order. */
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
