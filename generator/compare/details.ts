// Compares one register's access, reset value and fields with the spec, where the user's map states them.
import { bitsOf } from '../doc-text.js';
import type { Field, Register } from '../model.js';
import { REGISTER_MASK } from '../resolve/registers.js';
import type { Access } from '../support/chip-description.js';
import type { BitRange } from '../support/cpu-description.js';
import { hex } from '../../common/hex.js';
import { closestName } from '../../common/suggest.js';
import type { FieldEntry, RegisterDetails, Stated } from './entry.js';
import type { Finding } from './findings.js';
import { isReservedName } from '../check/names.js';
import { groupBy } from '../collections.js';

/** A wrong value is an error. If it is only an inherited default, which authors seldom check, it is a warning. */
const contradiction = ({ at, inherited }: Stated<unknown>): Pick<Finding, 'at' | 'severity' | 'hint'> => ({
  at,
  severity: inherited ? 'warning' : 'error',
  hint: inherited ? 'it inherits this value; give it its own' : undefined,
});

function* compareAccess(name: string, stated: Stated<Access> | undefined, access: string): Iterable<Finding> {
  if (!stated || access === 'none' || stated.value === access) return;
  const message = `${name} is ${stated.value} here, but ${access} in the spec`;
  yield { code: 'wrong-access', message, ...contradiction(stated) };
}

function* compareReset(register: Register, { reset, resetMask = REGISTER_MASK }: RegisterDetails): Iterable<Finding> {
  const differing = reset ? (reset.value ^ register.reset) & resetMask & ~register.undefinedMask & REGISTER_MASK : 0;
  if (!reset || differing === 0) return;
  yield {
    code: 'wrong-reset',
    message: `${register.name} resets to ${hex(reset.value)} here, but to ${hex(register.reset)} in the spec`,
    spec: [[register.spec, 'reset'], register.sources.reset],
    ...contradiction(reset),
  };
}

function* compareFieldReset(
  register: Register,
  name: string,
  { reset }: FieldEntry,
  bits: BitRange,
): Iterable<Finding> {
  const fieldOf = (byte: number): number => (byte >> bits.shift) & (2 ** bits.width - 1);
  const value = fieldOf(register.reset);
  if (!reset || ((reset.value ^ value) & ~fieldOf(register.undefinedMask)) === 0) return;
  yield {
    code: 'wrong-reset',
    message: `${name} resets to ${reset.value} here, but to ${value} in the spec`,
    spec: [[register.spec, 'reset'], register.sources.reset],
    ...contradiction(reset),
  };
}

const isSameRange = (a: BitRange, b: BitRange): boolean => a.shift === b.shift && a.width === b.width;

const bitsPhrase = (range: BitRange): string => `${range.width === 1 ? 'bit' : 'bits'} ${bitsOf(range)}`;

/**
 * Every name that a map may use for the register's fields or for their single bits. For example, the manual calls the
 * two bits of TA0CLK `TA0CLK1` and `TA0CLK0`.
 */
function fieldNames(register: Register, original: Register): Map<string, { field: Field; bits: BitRange }> {
  const names = new Map<string, { field: Field; bits: BitRange }>();
  const add = (name: string, field: Field, bits: BitRange): unknown => names.set(name.toUpperCase(), { field, bits });
  const namesOf = ({ name, key }: Field): string[] => [
    key,
    original.fields.find((counterpart) => counterpart.key === key)?.name ?? key,
    name,
  ];
  for (const field of register.fields.filter(({ width }) => width > 1)) {
    for (let bit = 0; bit < field.width; bit++) {
      for (const name of namesOf(field)) add(`${name}${bit}`, field, { shift: field.shift + bit, width: 1 });
    }
  }
  for (const field of register.fields) for (const name of namesOf(field)) add(name, field, field);
  return names;
}

function unmatchedField(register: Register, unmatchedEntry: FieldEntry, counterpart?: Field): Finding {
  const { name, at } = unmatchedEntry;
  const subject = `${register.name}.${name} at ${bitsPhrase(unmatchedEntry)}`;
  const [code, message] = !counterpart
    ? ['field-only-in-file', `${subject} is not in the spec`]
    : closestName(name, [counterpart.name])
      ? ['likely-typo', `${subject} is not in the spec; did you mean ${counterpart.name}?`]
      : ['other-name', `${subject} is called ${counterpart.name} in the spec`];
  return { code, severity: 'warning', at, message };
}

function* compareFields(
  register: Register,
  original: Register,
  details: RegisterDetails,
  at: number,
  uncompared: Set<string>,
): Iterable<Finding> {
  const names = fieldNames(register, original);
  const missing = new Set(register.fields);
  const unmatched: FieldEntry[] = [];
  const likely = groupBy(details.likelyFields ?? [], ({ name }) => names.has(name.toUpperCase()));
  for (const { name } of likely.get(false) ?? []) uncompared.add(`"${name}"`);
  for (const entry of [...details.fields, ...(likely.get(true) ?? [])]) {
    const known = names.get(entry.name.toUpperCase());
    if (!known) {
      if (!isReservedName(entry.name)) unmatched.push(entry);
      continue;
    }
    const { field, bits } = known;
    const name = `${register.name}.${entry.name}`;
    missing.delete(field);
    if (!isSameRange(entry, bits)) {
      yield {
        code: 'wrong-bits',
        severity: 'error',
        at: entry.bitsAt,
        message: `${name} is ${bitsPhrase(entry)} here, but ${bitsPhrase(bits)} in the spec`,
        spec: [[field.spec, 'bits'], field.sources.position],
      };
    }
    const repeatsRegister = entry.access?.inherited && field.access === register.access;
    if (!repeatsRegister) yield* compareAccess(name, entry.access, field.access);
    yield* compareFieldReset(register, name, entry, bits);
  }
  for (const unmatchedEntry of unmatched) {
    const counterpart = [...missing].find((field) => isSameRange(field, unmatchedEntry));
    if (counterpart) missing.delete(counterpart);
    yield unmatchedField(register, unmatchedEntry, counterpart);
  }
  if (!details.listsAllFields) return;
  // Maps seldom name a bit whose value is fixed, or give the same bits a second meaning.
  for (const field of [...missing].filter(({ mustWrite, spec }) => mustWrite === undefined && !spec.alternate)) {
    const message = `${register.name}.${field.name} at ${bitsPhrase(field)} is in the spec, but not here`;
    yield { code: 'field-only-in-spec', severity: 'warning', at, message };
  }
}

export const statesAnything = ({ access, reset, fields, likelyFields = [] }: RegisterDetails): boolean =>
  access !== undefined || reset !== undefined || fields.length + likelyFields.length > 0;

/**
 * `original` is the register whose field names the map uses. It differs from `register` only in an SVD peripheral that
 * is derived from another.
 */
export function* compareDetails(
  register: Register,
  original: Register,
  details: RegisterDetails,
  at: number,
  uncompared: Set<string>,
): Iterable<Finding> {
  yield* compareAccess(register.name, details.access, register.access);
  yield* compareReset(register, details);
  if (details.fields.length > 0 || details.likelyFields?.length)
    yield* compareFields(register, original, details, at, uncompared);
}
