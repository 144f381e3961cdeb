// Among the names that the chip does not have, tells registers from masks, counts and other constants.
import { REGISTER_MASK } from '../resolve/registers.js';
import { closestName } from '../../common/suggest.js';
import type { ChipIndex } from './chip-index.js';
import { Form, type Entry } from './entry.js';
import { agrees, isNearby, isSingleBit, SHORT_NAME, type Reading, type Spelling } from './spellings.js';
import { isAddressWord, namesNoAddress, wordsOf } from './words.js';

const MAX_SPELLINGS = 64;
/** The family's registers have short names; a longer one is more likely a constant's. */
const USUAL_LENGTH = 10;

export interface Stranger {
  readonly entry: Entry;
  /** Without prefix and suffix. */
  readonly name: string;
  readonly address: number;
}

interface Candidate extends Stranger {
  /** False if only its neighbours can show that it is a register. */
  readonly isEvident: boolean;
}

function stemOf(name: string, spellings: readonly Spelling[]): string | undefined {
  return spellings
    .filter(({ prefix, suffix }) => name.startsWith(prefix) && name.endsWith(suffix))
    .map(({ prefix, suffix }) => name.slice(prefix.length, name.length - suffix.length))
    .sort((a, b) => a.length - b.length)
    .find(Boolean);
}

function candidateOf(index: ChipIndex, spellings: readonly Spelling[], entry: Entry): Candidate | undefined {
  const { value: address, form } = entry;
  const name = stemOf(entry.name, spellings) ?? (form >= Form.address ? entry.name : undefined);
  if (address === undefined || name === undefined) return undefined;
  if (form === Form.register) return { entry, name, address, isEvident: true };

  const words = name.split('_');
  const isPart = words.length > 1 && index.target(words[0]) !== undefined;
  const isKnown = index.target(name)?.registers.length === 1 || index.namesOwner(name);
  if (isPart || isKnown || namesNoAddress(name) || !index.isInRegisterArea(address)) return undefined;
  const affixes = entry.name.replace(name, '_');
  if (wordsOf(affixes).some(isAddressWord)) return { entry, name, address, isEvident: true };
  if (words.some((word) => index.namesOtherThing(word))) return undefined;

  const neighbours = index.registersAt(address).map((register) => register.name);
  const isSlip = (name.length > SHORT_NAME || !isSingleBit(address)) && closestName(name, neighbours) !== undefined;
  if (form === Form.address || isSlip) return { entry, name, address, isEvident: true };
  if (form === Form.number && name === entry.name) return undefined;
  const isUnlikeMask = !isSingleBit(address) && (address > REGISTER_MASK || form === Form.longHex);
  const isEvident = words.length === 1 && name.length <= USUAL_LENGTH && (name !== entry.name || isUnlikeMask);
  return { entry, name, address, isEvident };
}

/** A mask may be near an address by chance, but then its name is not like the register's. */
const isBeside = (candidate: Stranger, register: Stranger): boolean =>
  isNearby(candidate.address, register.address) &&
  ((candidate.address > REGISTER_MASK && !isSingleBit(candidate.address)) ||
    candidate.name[0].toUpperCase() === register.name[0].toUpperCase());

/** The file's registers that the chip does not have, apart from second names for those that it has. */
export function findStrangers(
  index: ChipIndex,
  entries: readonly Entry[],
  spellings: readonly Spelling[],
  claims: readonly Reading[],
): Stranger[] {
  const claimed = new Map(claims.map((claim) => [claim.entry, claim.target.name]));
  const usual = spellings.slice(0, MAX_SPELLINGS);
  const listed = entries.flatMap((entry): Candidate[] => {
    const name = claimed.get(entry);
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

  const explained = new Set(claims.filter(agrees).map(({ target }) => target.address));
  const strangers = listed.filter(
    (found) => registers.has(found) && !claimed.has(found.entry) && !explained.has(found.address),
  );
  return [...new Map(strangers.reverse().map((found) => [`${found.name} ${found.address}`, found])).values()].reverse();
}
