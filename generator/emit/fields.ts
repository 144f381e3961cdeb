// Emits the interface of one register's fields, such as `WDMODFields`. Stubs and accessors both use it.
import { StructureKind, type StatementStructures } from 'ts-morph';
import type { Field, Register, Value } from '../model.js';
import { sentence } from '../text.js';
import { docs, exportType, unionOf } from './typescript.js';
import { aboutValue, bitsOf } from '../doc-text.js';

function typeOf({ values, width }: Field): string {
  if (!values) return width === 1 ? 'boolean' : 'number';
  return unionOf(values.map(({ name }) => name)) + (values.length < 2 ** width ? ' | number' : '');
}

function valueLines(value: Value): string[] {
  const about = aboutValue(value);
  return about ? [`- ${value.name}: ${about}`] : [];
}

function docsOf(field: Field): string[] {
  const { width, description, values = [] } = field;
  return docs(
    `${width === 1 ? 'Bit' : 'Bits'} ${bitsOf(field)}. ${sentence(description)}`,
    ...values.flatMap(valueLines),
  );
}

export const fieldsName = ({ name }: Register): string => `${name}Fields`;

/** If the `owner` is a kind, the fields that a chip may lack are optional properties. */
export function fieldsType(register: Register, owner: 'kind' | 'chip'): StatementStructures {
  if (register.fields.length === 0) return exportType(fieldsName(register), 'Record<never, never>');
  return {
    kind: StructureKind.Interface,
    isExported: true,
    name: fieldsName(register),
    properties: register.fields.map((field) => ({
      name: field.name,
      hasQuestionToken: owner === 'kind' && field.optional,
      type: typeOf(field),
      docs: docsOf(field),
    })),
  };
}
