// Checks names and descriptions: duplicates, names that the generated code uses itself, and advice on style.
import { parse } from 'node:path';
import { entriesOf, type Item } from '../load/spec-types.js';
import type { DraftChip, Interrupt, Parts, Pin } from '../model.js';
import type { Place } from '../../common/reporter.js';
import type { Context, NamedPlace } from '../resolve/context.js';
import { duplicatesBy } from './conflicts.js';

const MAX_NAME_LENGTH = 32;

// The generated code uses these names itself.
const TAKEN_FIELD_NAMES = ['byte', 'layout', 'codeOf', 'quantityOf'];
const TAKEN_KIND_NAMES = ['Peripheral'];

const FILLER = /^(todo|tbd|n\/?a|none|no description( available)?|description|[-?.x]+)$/i;

/** Whether the name is one that register maps give to unused space, such as `RESERVED` or `RSV0`. */
export const isReservedName = (name: string): boolean => /^(reserved|rsvd?)_?\d*$/i.test(name);

interface Documented {
  readonly name: string;
  readonly description: string;
  readonly spec: Item;
}

const namedPlaceOf = ({ name, spec }: Pick<Documented, 'name' | 'spec'>): NamedPlace => ({ name, at: [spec] });

/** Names that differ only in letter case are duplicates too, since assemblers and some file systems ignore case. */
function checkUnique(context: Context, what: string, places: readonly NamedPlace[]): void {
  if (places.length < 2) return;
  for (const [first, second] of duplicatesBy(places, ({ name }) => name.toUpperCase())) {
    const message =
      first.name === second.name
        ? `two ${what}s are called ${first.name}`
        : `the ${what}s ${second.name} and ${first.name} are too alike`;
    context.reportConflict('error', 'duplicate-name', first, second, message);
  }
}

function checkAliased(context: Context, what: string, items: readonly (Interrupt | Pin)[]): void {
  const aliases = items.flatMap(({ aliases = [], spec }) =>
    aliases.map((name): NamedPlace => ({ name, at: [spec, 'aliases'] })),
  );
  checkUnique(context, what, [...items.map(namedPlaceOf), ...aliases]);
  for (const alias of aliases) context.checkName(alias.name, alias.at);
}

function checkStyle({ files, options }: Context, { name, description, spec }: Documented, owner?: string): void {
  const at: Place = [spec, 'description'];
  const isEmpty = spec.description?.trim() === '';
  if (isEmpty) files.warning('empty-value', at, `the description of ${name} is empty`);
  if (options.essentialsOnly) return;

  const advise = (code: string, at: Place, problem: string): void => files.info(code, at, `${name} ${problem}`);
  if (name.length > MAX_NAME_LENGTH) advise('name-style', [spec], `is over ${MAX_NAME_LENGTH} characters long`);
  else if (/__|_$/.test(name)) advise('name-style', [spec], 'has a stray underscore');
  else if (owner && name.toUpperCase().startsWith(`${owner.toUpperCase()}_`))
    advise('name-style', [spec], `repeats the name of ${owner}`);

  if (isEmpty) return;
  const text = description.trim();
  if (text === '') advise('poor-description', at, 'has no description');
  else if (FILLER.test(text) || text.toUpperCase() === name.toUpperCase())
    advise('poor-description', at, 'has a description that says nothing');
  else if (description.endsWith('\n')) advise('poor-description', at, 'has a description that ends in a line break');
}

function checkParts(context: Context, { name: owner, registers }: Parts): void {
  const { files } = context;
  const hint = 'leave it out, or give a field "mustWrite" or "readsAs", or a register "access": "none"';
  checkUnique(
    context,
    'register',
    registers.map(({ key, spec }) => namedPlaceOf({ name: key, spec })),
  );
  for (const register of registers) {
    checkStyle(context, register, owner);
    if (isReservedName(register.name) && register.access !== 'none') {
      files.warning(
        'reserved-as-named',
        [register.spec],
        `${register.name} is reserved space, declared as a register`,
        { hint },
      );
    }
    checkUnique(context, 'field', register.fields.map(namedPlaceOf));
    checkUnique(
      context,
      'field',
      register.fields.map(({ key, spec }) => namedPlaceOf({ name: key, spec })),
    );
    for (const field of register.fields) {
      const { name, key, spec, values } = field;
      checkStyle(context, field, register.name);
      checkUnique(context, 'value', values ?? []);
      if (values?.length === 0) files.warning('empty-value', [spec, 'values'], `${name} has "values", but names none`);
      if (TAKEN_FIELD_NAMES.includes(key))
        files.error('invalid-name', [spec], `a field cannot be called ${key}: a stub's registers use that name`);
      if (
        isReservedName(name) &&
        field.mustWrite === undefined &&
        field.readsAs === undefined &&
        !('mustWrite' in spec)
      ) {
        files.warning('reserved-as-named', [spec], `${name} is reserved space, declared as a field`, { hint });
      }
    }
  }
}

export function checkNames(context: Context, chip: DraftChip): void {
  const { files } = context;
  const { name, spec, peripherals, kinds, interrupts, pins } = chip;
  const declared = (name: string): NamedPlace => ({ name, at: [spec.kinds ?? spec, name, 'key'] });
  const placed = peripherals.flatMap((peripheral) =>
    peripheral.registers.map((register) => ({
      name: register.name,
      at: context.latest([register.spec], [peripheral.spec, 'parameters']),
    })),
  );
  checkUnique(context, 'register', placed);
  checkUnique(context, 'peripheral', peripherals.map(namedPlaceOf));
  checkAliased(context, 'pin', pins);
  checkUnique(
    context,
    'kind',
    entriesOf(spec.kinds).map(([name]) => declared(name)),
  );
  checkAliased(context, 'interrupt', interrupts);

  for (const parts of [...peripherals, ...kinds]) checkParts(context, parts);
  for (const item of [...kinds, ...interrupts]) checkStyle(context, item);
  for (const kind of kinds.filter(({ name }) => TAKEN_KIND_NAMES.includes(name))) {
    files.error(
      'invalid-name',
      declared(kind.name).at,
      `a kind cannot be called ${kind.name}: ${kind.name}Stub is every stub's base`,
    );
  }
  const file = parse(files.fileOf([spec, 'name'])).name;
  const plain = (text: string): string => text.replace(/[-_]/g, '').toUpperCase();
  if (name !== '' && plain(file) !== plain(name))
    files.info('file-name', [spec, 'name'], `${name} is in a file called ${file}`);
}
