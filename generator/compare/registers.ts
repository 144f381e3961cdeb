// Compares the registers of a user's map with the spec's: first those that both have, and then those that only one has.
import type { Register } from '../model.js';
import { hex } from '../../common/hex.js';
import { closestName } from '../../common/suggest.js';
import type { ChipIndex } from './chip-index.js';
import { compareDetails, statesAnything } from './details.js';
import type { Finding } from './findings.js';
import { agrees, type NameMatch } from './name-patterns.js';
import type { Relatives } from './relatives.js';
import type { UnmatchedRegister } from './unmatched.js';
import { groupBy } from '../collections.js';

/** The chip that is compared, and the other built-in chips. */
export interface Chips {
  readonly index: ChipIndex;
  readonly relatives: Relatives;
}

const addressText = (address: number): string => hex(address, 4);

const addressInSpec = ({ addressAt, sources }: Register): Finding['spec'] => [addressAt, sources.address];

const subjectOf = ({ entry, target }: NameMatch): string =>
  entry.name.toUpperCase() === target.name.toUpperCase() ? target.name : `${target.name} (as ${entry.name})`;

/** Says which register the spec has at an address that the map gives to another, and adds a hint about a relative. */
function hintAt(index: ChipIndex, address: number, ofRelative: string | undefined): string | undefined {
  const occupant = index.registersAt(address).at(0);
  const occupied = occupant && `the spec has ${occupant.name} at ${addressText(address)}`;
  return [occupied, ofRelative].filter(Boolean).join('; ') || undefined;
}

function wrongAddress({ index, relatives }: Chips, match: NameMatch, address: number, right?: NameMatch): Finding {
  const { entry, target } = match;
  const isAlternative = right !== undefined && entry.branch !== undefined && entry.branch !== right.entry.branch;
  const hint = hintAt(index, address, relatives.withSame({ name: target.name, address }));
  return {
    code: isAlternative ? 'conditional-address' : 'wrong-address',
    severity: isAlternative ? 'warning' : 'error',
    at: entry.valueAt ?? entry.at,
    message: `${subjectOf(match)} is at ${addressText(address)} here, but at ${addressText(target.address)} in the spec`,
    spec: addressInSpec(target.registers[0]),
    hint: isAlternative ? 'another arm agrees with the spec; check that your build takes that one' : hint,
  };
}

/** Compares all the entries that stand for one register. */
function* compareMatches(chips: Chips, matches: readonly NameMatch[], uncompared: Set<string>): Iterable<Finding> {
  const right = matches.find(agrees);
  for (const [address, [match]] of groupBy(matches, ({ entry }) => entry.value)) {
    if (address !== undefined && !agrees(match)) yield wrongAddress(chips, match, address, right);
  }
  if (matches.every(({ entry }) => entry.value === undefined)) {
    yield {
      code: 'unknown-address',
      severity: 'warning',
      at: matches[0].entry.at,
      message: `the address of ${subjectOf(matches[0])} cannot be worked out`,
      hint: 'it must be a constant expression, of names that this file defines',
    };
  }
  for (const match of matches) {
    const { at, name, bytes, details } = match.entry;
    const { registers } = match.target;
    const original = chips.index.target(name)?.registers[0] ?? registers[0];
    for (const fact of details?.uncompared ?? []) uncompared.add(fact);
    if (details && registers.length === 1) yield* compareDetails(registers[0], original, details, at, uncompared);
    else if (details && statesAnything(details))
      uncompared.add(`the access, reset value and fields of ${match.target.name}`);
    if (bytes !== undefined && bytes !== registers.length) {
      const message = `${subjectOf(match)} has ${8 * bytes} bits here, but ${8 * registers.length} in the spec`;
      yield { code: 'wrong-width', severity: 'warning', at, message };
    }
  }
}

/** Compares the registers that both the map and the spec have. */
export function compareShared(
  chips: Chips,
  matches: readonly NameMatch[],
  uncompared: Set<string>,
): { findings: Finding[]; matched: string[] } {
  const agreeing = new Set<Register>();
  const faulty = new Set<Register>();
  const findings = [...groupBy(matches, ({ target }) => target)].flatMap(([{ registers }, group]) => {
    const found = [...compareMatches(chips, group, uncompared)];
    for (const register of registers) {
      if (group.some(agrees)) agreeing.add(register);
      if (found.some(({ severity }) => severity === 'error')) faulty.add(register);
    }
    return found;
  });
  const matched = chips.index.chip.registers.filter((register) => agreeing.has(register) && !faulty.has(register));
  return { findings, matched: matched.map(({ name }) => name) };
}

/**
 * Names with different digits, such as P3CR and P5CR, are different registers and no typo. Zeros are left out, since a
 * zero may be a mistyped letter O.
 */
const digitsOf = (name: string): string => name.replace(/[^1-9]/g, '');

/** Whether one character is wrong, missing or extra, or two are swapped. */
function isOneEditApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restA, restB] = [a.slice(same), b.slice(same)];
  const swapped = restA.slice(1, 2) + restA.slice(0, 1) + restA.slice(2);
  return [restA.slice(1), restA].includes(restB.slice(1)) || [restA.slice(1), swapped].includes(restB);
}

const MIN_TYPO_NAME_LENGTH = 5;

/**
 * Reports the registers that only one side has. If each side has such a register at the same address, the two give one
 * finding: a typo or another name.
 */
export function compareUnmatched(
  { index, relatives }: Chips,
  matches: readonly NameMatch[],
  unmatched: readonly UnmatchedRegister[],
): Finding[] {
  const shared = new Set(matches.flatMap(({ target }) => target.registers));
  const missing = new Set(index.chip.registers.filter((register) => !shared.has(register)));
  const missingByDigits = groupBy(missing, ({ name }) => digitsOf(name));

  function describe({ entry, name, address }: UnmatchedRegister): Finding {
    const subject = `${entry.owner?.isCopy ? `${entry.owner.name}.` : ''}${entry.name} at ${addressText(address)}`;
    const finding = { severity: 'warning', at: entry.at, hint: relatives.withSame({ name, address }) } as const;
    const here = index.registersAt(address).filter((register) => !shared.has(register));
    const elsewhere = name.length < MIN_TYPO_NAME_LENGTH ? [] : (missingByDigits.get(digitsOf(name)) ?? []);
    // A name that a relative has at this address is no typo.
    const meant = finding.hint
      ? undefined
      : (here.find((register) => closestName(name, [register.name])) ??
        elsewhere.find((register) => isOneEditApart(name.toUpperCase(), register.name.toUpperCase())));
    const counterpart = meant ?? here.at(0);
    if (!counterpart) {
      const hint = hintAt(index, address, finding.hint) ?? relatives.withAddress({ name, address });
      return { ...finding, code: 'only-in-file', message: `${subject} is not in the spec`, hint };
    }

    const spec = addressInSpec(counterpart);
    if (!meant) {
      // One name may stand for both a read-only and a write-only register at the address.
      for (const register of here) missing.delete(register);
      const names = here.map((register) => register.name).join(' and ');
      return { ...finding, spec, code: 'other-name', message: `${subject} is called ${names} in the spec` };
    }
    if (counterpart.address === address) missing.delete(counterpart);
    const where = counterpart.address === address ? '' : `, at ${addressText(counterpart.address)}`;
    const message = `${subject} is not in the spec; did you mean ${counterpart.name}${where}?`;
    return { ...finding, spec, code: 'likely-typo', message };
  }

  const findings = unmatched.map(describe);
  for (const { name, address, spec } of missing) {
    const message = `${name} at ${addressText(address)} is in the spec, but not in the file`;
    findings.push({ code: 'only-in-spec', severity: 'warning', at: [spec], message });
  }
  return findings;
}
