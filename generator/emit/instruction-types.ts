// Emits generated/cpu/instructions.ts: for each operation, the type of its decoded instruction and operands.
import type { SourceFile } from 'ts-morph';
import type { Form, OperandForm } from '../support/encoding.js';
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import { docs } from './typescript.js';

const OPERAND_TYPES = {
  register: 'RegisterOperand',
  wide: 'RegisterOperand',
  memory: 'MemoryOperand',
  address: 'AddressOperand',
  immediate: 'ImmediateOperand',
  target: 'TargetOperand',
  condition: 'ConditionOperand',
  control: 'ControlOperand',
  status: 'StatusOperand',
};

const importedType = (operand: OperandForm): string =>
  OPERAND_TYPES[operand.kind === 'prefix' ? operand.as : operand.kind];

const typeOf = (operand: OperandForm): string =>
  importedType(operand) + (operand.kind === 'condition' ? '<ConditionName>' : '');

const union = (members: Iterable<string>): string => [...new Set(members)].join(' | ');

/** A tuple for each number of operands, with a union in each position. */
function operandsType(forms: readonly Form[]): string {
  return union(
    forms.map(({ operands }) => {
      const alike = forms.filter((form) => form.operands.length === operands.length);
      return `readonly [${operands.map((_, at) => union(alike.map((form) => typeOf(form.operands[at])))).join(', ')}]`;
    }),
  );
}

export function emitInstructionTypes(file: SourceFile, { description, groups }: ResolvedCpu): void {
  const used = new Set(description.forms.flatMap(({ operands }) => operands.map(importedType)));
  file.addImportDeclaration({
    isTypeOnly: true,
    moduleSpecifier: '../support/instruction.js',
    namedImports: [...used, 'Decoded'].sort(),
  });
  file.addTypeAlias({
    isExported: true,
    name: 'ConditionName',
    type: union(description.conditions.map(({ name }) => JSON.stringify(name))),
  });
  file.addInterface({
    isExported: true,
    name: 'Instructions',
    docs: ['What the decoder gives for each operation.'],
    properties: groups
      .flatMap(({ operations }) => operations)
      .map(({ name, description, source, forms }) => ({
        name,
        docs: docs(`${description} (${source})`),
        type: `Decoded<'${name}', ${operandsType(forms)}>`,
      })),
  });
  file.addTypeAliases([
    { isExported: true, name: 'Operation', type: 'keyof Instructions', leadingTrivia: '\n' },
    {
      isExported: true,
      name: 'Instruction',
      docs: ['Testing `operation` narrows the operands.'],
      type: 'Instructions[Operation]',
      leadingTrivia: '\n',
    },
  ]);
}
