import { StructureKind, type StatementStructures } from 'ts-morph';
import type { Kind, Register } from '../model.js';
import { sentence } from '../text.js';
import { fieldsName, fieldsType } from './fields.js';
import { docComment, importTypes, importValues, unionOf, type Statements } from './typescript.js';

const ADVICE = 'Extend it and override the hooks that you need; RegisterHooks says when each one runs.';

/**
 * The signatures of a register's hooks, as text, since ts-morph cannot write a method without a body in a class. Having
 * no body, a hook that is not overridden costs nothing at run time.
 */
function hooksOf({ name, access }: Register): string[] {
  const onWrite = [`onWrite${name}?(value: number, previous: number): void`];
  const onRead = [`onRead${name}?(): void`, `peek${name}?(stored: number): number`];
  const hooks = { 'read-write': [...onWrite, ...onRead], 'write-only': onWrite, 'read-only': onRead, none: [] };
  return hooks[access].map((hook) => `protected ${hook};\n`);
}

function namesType({ name, registers, interrupts, signals, constants }: Kind): StatementStructures {
  const stored = registers.map((register) => {
    const property = `readonly ${register.name}${register.optional ? '?' : ''}`;
    return `${docComment(sentence(register.description))}${property}: StoredRegister<${fieldsName(register)}>;\n`;
  });
  const optionalConstants = constants.filter(({ optional }) => optional);
  const names = Object.entries({
    interrupts,
    signals,
    constants: constants.filter(({ optional }) => !optional),
    ...(optionalConstants.length > 0 && { optionalConstants }),
  }).map(([key, members]) => ({
    name: key,
    isReadonly: true,
    type: unionOf(members.map((member) => member.name)),
  }));
  return {
    kind: StructureKind.Interface,
    isExported: true,
    name: `${name}Kind`,
    properties: [
      { name: 'registers', isReadonly: true, type: stored.length > 0 ? `{\n${stored.join('')}}` : 'object' },
      ...names,
    ],
  };
}

/** Emits peripherals/KIND.ts: the class that a kind's handwritten behaviour extends. */
export function emitStub(kind: Kind): Statements {
  const { name, description, registers } = kind;
  return [
    importValues('../support/peripheral.js', 'PeripheralStub'),
    ...(registers.length > 0 ? [importTypes('../support/stored-register.js', 'StoredRegister')] : []),
    ...registers.map((register) => fieldsType(register, 'kind')),
    namesType(kind),
    `\n${docComment(sentence(description), ADVICE)}` +
      `export class ${name}Stub extends PeripheralStub<${name}Kind> {\n${registers.flatMap(hooksOf).join('')}}`,
  ];
}
