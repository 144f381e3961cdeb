// Finds the registers in a user's map that the chip does not have. The map's unknown names also include masks, counts
// and other constants, so this is a guess from each name, its number and its neighbours.
import { REGISTER_MASK } from '../resolve/registers.js';
import { closestName } from '../../common/suggest.js';
import type { ChipIndex } from './chip-index.js';
import { Confidence, type Entry } from './entry.js';
import {
  agrees,
  isNearby,
  isSingleBit,
  MAX_SHORT_NAME_LENGTH,
  type NameMatch,
  type NamePattern,
} from './name-patterns.js';
import { isAddressKeyword, hasNonAddressKeyword, wordsOf } from './keywords.js';

const MAX_PATTERNS = 64;
/** The registers of this chip family have short names. A longer name more likely belongs to a constant. */
const MAX_USUAL_NAME_LENGTH = 10;

export interface UnmatchedRegister {
  readonly entry: Entry;
  /** The entry's name without prefix and suffix. */
  readonly name: string;
  readonly address: number;
}

interface Candidate extends UnmatchedRegister {
  /** Whether the entry itself shows that it is a register. If not, it counts only when it is next to a register. */
  readonly isEvident: boolean;
}

function stemOf(name: string, patterns: readonly NamePattern[]): string | undefined {
  return patterns
    .filter(({ prefix, suffix }) => name.startsWith(prefix) && name.endsWith(suffix))
    .map(({ prefix, suffix }) => name.slice(prefix.length, name.length - suffix.length))
    .sort((a, b) => a.length - b.length)
    .find(Boolean);
}

function candidateOf(index: ChipIndex, patterns: readonly NamePattern[], entry: Entry): Candidate | undefined {
  const { value: address, confidence } = entry;
  const name = stemOf(entry.name, patterns) ?? (confidence >= Confidence.address ? entry.name : undefined);
  if (address === undefined || name === undefined) return undefined;
  if (confidence === Confidence.register) return { entry, name, address, isEvident: true };

  const words = name.split('_');
  const isPart = words.length > 1 && index.target(words[0]) !== undefined;
  const isKnown = index.target(name)?.registers.length === 1 || index.isChipOrPeripheral(name);
  if (isPart || isKnown || hasNonAddressKeyword(name) || !index.isInRegisterArea(address)) return undefined;
  const affixes = entry.name.replace(name, '_');
  if (wordsOf(affixes).some(isAddressKeyword)) return { entry, name, address, isEvident: true };
  if (words.some((word) => index.isFieldInterruptOrPin(word))) return undefined;

  const neighbours = index.registersAt(address).map((register) => register.name);
  const isTypo =
    (name.length > MAX_SHORT_NAME_LENGTH || !isSingleBit(address)) && closestName(name, neighbours) !== undefined;
  if (confidence === Confidence.address || isTypo) return { entry, name, address, isEvident: true };
  if (confidence === Confidence.number && name === entry.name) return undefined;
  const isUnlikeMask = !isSingleBit(address) && (address > REGISTER_MASK || confidence === Confidence.longHex);
  const isEvident = words.length === 1 && name.length <= MAX_USUAL_NAME_LENGTH && (name !== entry.name || isUnlikeMask);
  return { entry, name, address, isEvident };
}

/**
 * Whether a candidate seems to belong with a neighbouring register. A mask can be near an address by chance, so a
 * number that could be a mask also needs a name with the same first letter.
 */
const isBeside = (candidate: UnmatchedRegister, register: UnmatchedRegister): boolean =>
  isNearby(candidate.address, register.address) &&
  ((candidate.address > REGISTER_MASK && !isSingleBit(candidate.address)) ||
    candidate.name[0].toUpperCase() === register.name[0].toUpperCase());

/** The map's registers that the chip does not have. A second name for a matched address is left out. */
export function findUnmatched(
  index: ChipIndex,
  entries: readonly Entry[],
  patterns: readonly NamePattern[],
  matches: readonly NameMatch[],
): UnmatchedRegister[] {
  const matched = new Map(matches.map((match) => [match.entry, match.target.name]));
  const usual = patterns.slice(0, MAX_PATTERNS);
  const listed = entries.flatMap((entry): Candidate[] => {
    const name = matched.get(entry);
    if (name !== undefined) return [{ entry, name, address: entry.value ?? NaN, isEvident: true }];
    const candidate = candidateOf(index, usual, entry);
    return candidate ? [candidate] : [];
  });

  const registers = new Set(listed.filter(({ isEvident }) => isEvident));
  for (const order of [listed, [...listed].reverse()]) {
    let previous: Candidate | undefined;
    for (const candidate of order) {
      if (previous && isBeside(candidate, previous)) registers.add(candidate);
      if (registers.has(candidate)) previous = candidate;
    }
  }

  const explained = new Set(matches.filter(agrees).map(({ target }) => target.address));
  const unmatched = listed.filter(
    (found) => registers.has(found) && !matched.has(found.entry) && !explained.has(found.address),
  );
  return [...new Map(unmatched.reverse().map((found) => [`${found.name} ${found.address}`, found])).values()].reverse();
}
