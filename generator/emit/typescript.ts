// What the emitters of TypeScript share.
import { StructureKind, VariableDeclarationKind } from 'ts-morph';
import type { ImportDeclarationStructure, StatementStructures, VariableStatementStructure } from 'ts-morph';
import { wrap } from '../prose.js';
import { hex } from '../../common/hex.js';

/** A file's statements; a string is source text. */
export type Statements = (StatementStructures | string)[];

const COMMENT_WIDTH = 110;

/** A user's text as comment lines. It can neither end the comment nor become a tag such as `@internal`. */
function commentLines(text: string): string[] {
  const lines = wrap(text.replaceAll('*/', '*\\/').replaceAll('@', '\\@'), COMMENT_WIDTH);
  // Next to the comment's own asterisk, a slash could close it.
  return lines.map((line) => line.replace(/^(?=[*/])/, '\\'));
}

/** A doc comment in which each text starts a line. */
export function docs(...texts: string[]): string[] {
  const lines = texts.flatMap(commentLines);
  return lines.length > 0 ? [lines.join('\n')] : [];
}

/** The same as source text, with its line end. */
export const docComment = (...texts: string[]): string =>
  docs(...texts)
    .map((text) => (text.includes('\n') ? `/**\n * ${text.replaceAll('\n', '\n * ')}\n */\n` : `/** ${text} */\n`))
    .join('');

/** Names are identifiers, so they need no escapes. */
export const unionOf = (names: readonly string[]): string => names.map((name) => `'${name}'`).join(' | ') || 'never';

export const importTypes = (moduleSpecifier: string, ...namedImports: string[]): ImportDeclarationStructure => ({
  kind: StructureKind.ImportDeclaration,
  isTypeOnly: true,
  moduleSpecifier,
  namedImports,
});

export const importValues = (moduleSpecifier: string, ...namedImports: string[]): ImportDeclarationStructure => ({
  ...importTypes(moduleSpecifier, ...namedImports),
  isTypeOnly: false,
});

export const exportConstant = (
  name: string,
  type: string,
  initializer: string,
  doc = '',
): VariableStatementStructure => ({
  kind: StructureKind.VariableStatement,
  leadingTrivia: '\n',
  isExported: true,
  declarationKind: VariableDeclarationKind.Const,
  declarations: [{ name, type, initializer }],
  docs: docs(doc),
});

export const exportType = (name: string, type: string, doc = ''): StatementStructures => ({
  kind: StructureKind.TypeAlias,
  leadingTrivia: '\n',
  isExported: true,
  name,
  type,
  docs: docs(doc),
});

const HEX_DIGITS = new Map(
  Object.entries({
    address: 4,
    start: 6,
    bootStart: 6,
    size: 4,
    reset: 2,
    undefinedMask: 2,
    vector: 2,
    clearCode: 2,
    dmaStartVector: 2,
  }),
);

/** Source for plain data, on one line for Prettier to break. */
export function literal(value: unknown, key = ''): string {
  if (typeof value === 'number' && HEX_DIGITS.has(key)) return hex(value, HEX_DIGITS.get(key));
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map((item) => literal(item)).join(', ')}]`;
  const members = Object.entries(value).map(([name, member]) => `${JSON.stringify(name)}: ${literal(member, name)}`);
  return `{ ${members.join(', ')} }`;
}
