import { StructureKind } from 'ts-morph';
import type { Register } from '../model.js';
import { sentence } from '../text.js';
import type { Access } from '../support/chip-description.js';
import { hex } from '../../common/hex.js';
import { fieldsName, fieldsType } from './fields.js';
import { docs, importTypes, unionOf, type Statements } from './typescript.js';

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

/** Emits accessors/KIND.ts: the types of the registers of all instances of a kind, under the chip's names for them. */
export function emitAccessors(kind: string, registers: readonly Register[]): Statements {
  const used = new Set(registers.flatMap((register) => accessorsOf(register).map(([name]) => name)));
  return [
    importTypes('../support/accessors.js', ...[...used].sort()),
    ...registers.filter(({ access }) => access !== 'none').map((register) => fieldsType(register, 'chip')),
    {
      kind: StructureKind.Interface,
      isExported: true,
      name: `${kind}Registers`,
      properties: registers.map((register) => ({
        name: register.name,
        isReadonly: true,
        type: typeOf(register),
        docs: docs(`${hex(register.address, 4)}. ${sentence(register.description)}`),
      })),
    },
  ];
}
