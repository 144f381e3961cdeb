import { StructureKind, type OptionalKind, type PropertySignatureStructure } from 'ts-morph';
import { groupBy } from '../collections.js';
import type { Register } from '../model.js';
import { sentence } from '../text.js';
import type { Access } from '../support/chip-description.js';
import { hex } from '../../common/hex.js';
import { fieldsName, fieldsType } from './fields.js';
import { docs, exportType, importPath, importTypes, unionOf, type Statements } from './typescript.js';

function fieldsWithout(register: Register, access: Access): string {
  const omitted = register.fields.filter((field) => field.access === access).map(({ name }) => name);
  return omitted.length > 0 ? `Omit<${fieldsName(register)}, ${unionOf(omitted)}>` : fieldsName(register);
}

/** The interfaces from support/accessors.ts that apply to a register, each with its type arguments. */
function accessorsOf(register: Register): [name: string, ...fields: string[]][] {
  const read = fieldsWithout(register, 'write-only');
  const write = fieldsWithout(register, 'read-only');
  if (register.access === 'none') return [['PeekableRegister']];
  if (register.access === 'read-only') return [['ReadableRegister', read]];
  if (register.access === 'write-only') return [['WritableRegister', write]];
  if (register.readModifyWrite !== 'prohibited') return [['ModifiableRegister', read, write]];
  return [
    ['ReadableRegister', read],
    ['WritableRegister', write],
  ];
}

const typeOf = (register: Register): string =>
  accessorsOf(register)
    .map(([name, ...fields]) => (fields.length > 0 ? `${name}<${fields.join(', ')}>` : name))
    .join(' & ');

const propertyOf = (register: Register): OptionalKind<PropertySignatureStructure> => ({
  name: register.name,
  isReadonly: true,
  type: typeOf(register),
  docs: docs(`${hex(register.address, 4)}. ${sentence(register.description)}`),
});

/** All that is emitted for a register. Two chips whose texts are equal can share the register's type. */
const textOf = (register: Register): string => JSON.stringify([propertyOf(register), fieldsType(register, 'chip')]);

/** The interface that has a register's type. `alias` is the name under which another chip's file imports it. */
interface Home {
  readonly path: string;
  readonly name: string;
  readonly alias: string;
}

/** Emits accessors/KIND.ts: the types of the registers of all instances of a kind, under the chip's names for them. */
export class AccessorEmitter {
  private readonly homes = new Map<string, Home>();

  emit(path: string, chip: string, kind: string, registers: readonly Register[]): Statements {
    const home = { path, name: `${kind}Registers`, alias: `${chip.replaceAll('-', '_')}${kind}Registers` };
    const byHome = groupBy(registers, (register) => this.homes.get(textOf(register)) ?? home);
    const own = byHome.get(home) ?? [];
    for (const register of own) this.homes.set(textOf(register), home);
    const shared = [...byHome].filter(([other]) => other !== home);
    const picks = shared.map(([{ alias }, same]) => `Pick<${alias}, ${unionOf(same.map(({ name }) => name))}>`);
    const imports = shared.map(([other]) =>
      importTypes(importPath(path, other.path), `${other.name} as ${other.alias}`),
    );
    if (own.length === 0) return [...imports, exportType(home.name, picks.join(' & '))];

    const used = new Set(own.flatMap((register) => accessorsOf(register).map(([name]) => name)));
    return [
      ...imports,
      importTypes(importPath(path, 'support/accessors.ts'), ...[...used].sort()),
      ...own.filter(({ access }) => access !== 'none').map((register) => fieldsType(register, 'chip')),
      {
        kind: StructureKind.Interface,
        isExported: true,
        name: home.name,
        extends: picks,
        properties: own.map(propertyOf),
      },
    ];
  }
}
