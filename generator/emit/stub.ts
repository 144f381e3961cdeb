import { StructureKind, type StatementStructures } from 'ts-morph';
import type { Register, Variant } from '../model.js';
import { sentence } from '../text.js';
import { fieldsName, fieldsType } from './fields.js';
import { docComment, docs, importTypes, importValues, unionOf, type Statements } from './typescript.js';

const ADVICE = 'Extend it and override the hooks that you need; RegisterHooks says when each one runs.';

/**
 * The signatures of a register's hooks, as text, since ts-morph cannot write a method without a body in a class. Having
 * no body, a hook that is not overridden costs nothing at run time.
 */
function hooksOf({ name, access }: Register): string[] {
  const hook = (signature: string, doc: string): string => `${docComment(doc)}protected ${signature};\n`;
  const onWrite = [
    hook(`onWrite${name}?(value: number, previous: number): void`, `Runs after a write to ${name} is stored.`),
  ];
  const onRead = [
    hook(`onRead${name}?(): void`, `Runs after a read of ${name}, for the side effects of that read.`),
    hook(
      `peek${name}?(stored: number): number`,
      `Returns the value that a read of ${name} gives, with no side effect.`,
    ),
  ];
  const hooks = { 'read-write': [...onWrite, ...onRead], 'write-only': onWrite, 'read-only': onRead, none: [] };
  return hooks[access];
}

const KIND_MEMBER_DOCS: Readonly<Record<string, string>> = {
  registers: 'The registers in `regs`.',
  interrupts: 'The names in `interrupts`.',
  signals: 'The names in `signals`.',
  constants: 'The names in `constants` that every chip has.',
  optionalInterrupts: 'The names in `interrupts` that a chip may lack.',
  optionalSignals: 'The names in `signals` that a chip may lack.',
  optionalConstants: 'The names in `constants` that a chip may lack.',
};

function namesType({ name, registers, interrupts, signals, constants }: Variant): StatementStructures {
  const stored = registers.map((register) => {
    const property = `readonly ${register.name}${register.optional ? '?' : ''}`;
    return `${docComment(sentence(register.description))}${property}: StoredRegister<${fieldsName(register)}>;\n`;
  });
  const lists = Object.entries({ Interrupts: interrupts, Signals: signals, Constants: constants });
  const names = [
    ...lists.map(([list, members]) => [list.toLowerCase(), members.filter(({ optional }) => !optional)] as const),
    ...lists
      .map(([list, members]) => [`optional${list}`, members.filter(({ optional }) => optional)] as const)
      .filter(([, members]) => members.length > 0),
  ].map(([key, members]) => ({
    name: key,
    isReadonly: true,
    type: unionOf(members.map((member) => member.name)),
  }));
  return {
    kind: StructureKind.Interface,
    isExported: true,
    name: `${name}Kind`,
    docs: docs(`The names and types of the members of ${name}Stub.`),
    properties: [
      { name: 'registers', isReadonly: true, type: stored.length > 0 ? `{\n${stored.join('')}}` : 'object' },
      ...names,
    ].map((property) => ({ ...property, docs: docs(KIND_MEMBER_DOCS[property.name]) })),
  };
}

/** Narrows the type of `layout`, so that a misspelt feature is a compile error. */
function layoutOf({ features, spec }: Variant): string {
  if (features.length === 0) return '';
  const flags = features.map(
    (name) => `${docComment(sentence(spec.features?.[name]?.description ?? ''))}readonly ${name}?: true;\n`,
  );
  return `declare readonly layout: Omit<PeripheralLayout, 'features'> & { readonly features?: {\n${flags.join('')}} };\n`;
}

/** Emits peripherals/KIND.ts: the class that a kind's handwritten behaviour extends. */
export function emitStub(kind: Variant): Statements {
  const { name, description, registers, features } = kind;
  return [
    ...(features.length > 0 ? [importTypes('../support/chip-description.js', 'PeripheralLayout')] : []),
    importValues('../support/peripheral.js', 'PeripheralStub'),
    ...(registers.length > 0 ? [importTypes('../support/stored-register.js', 'StoredRegister')] : []),
    ...registers.map((register) => fieldsType(register, 'kind')),
    namesType(kind),
    `\n${docComment(sentence(description), ADVICE)}` +
      `export class ${name}Stub extends PeripheralStub<${name}Kind> {\n${layoutOf(kind)}${registers.flatMap(hooksOf).join('')}}`,
  ];
}
