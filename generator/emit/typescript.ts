// Building blocks for the emitters of TypeScript: doc comments, imports, exports and literals.
import { posix } from 'node:path';
import { StructureKind, VariableDeclarationKind } from 'ts-morph';
import type { ImportDeclarationStructure, StatementStructures, VariableStatementStructure } from 'ts-morph';
import { wrap } from '../text.js';
import { hex } from '../../common/hex.js';

/** A file's statements; a string is source text. */
export type Statements = (StatementStructures | string)[];

const COMMENT_WIDTH = 110;

/** Wraps a user's text into comment lines, escaped so that it cannot end the comment or become a JSDoc tag. */
function commentLines(text: string): string[] {
  const lines = wrap(text.replaceAll('*/', '*\\/').replaceAll('@', '\\@'), COMMENT_WIDTH);
  // Next to the comment's own asterisk, a slash could close it.
  return lines.map((line) => line.replace(/^(?=[*/])/, '\\'));
}

/** A doc comment for ts-morph, in which each text starts a new line. */
export function docs(...texts: string[]): string[] {
  const lines = texts.flatMap(commentLines);
  return lines.length > 0 ? [lines.join('\n')] : [];
}

/** Like `docs`, but as source text that ends with a line break. */
export const docComment = (...texts: string[]): string =>
  docs(...texts)
    .map((text) => (text.includes('\n') ? `/**\n * ${text.replaceAll('\n', '\n * ')}\n */\n` : `/** ${text} */\n`))
    .join('');

/** A union of string literal types. The names are identifiers, so they need no escapes. */
export const unionOf = (names: readonly string[]): string => names.map((name) => `'${name}'`).join(' | ') || 'never';

/** The specifier with which the file `from` imports the file `to`. Both are paths in the module. */
export function importPath(from: string, to: string): string {
  const path = posix.relative(posix.dirname(from), to).replace(/\.ts$/, '.js');
  return path.startsWith('.') ? path : `./${path}`;
}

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

export interface LiteralStyle {
  /** The number of hex digits for a number that lies under this path of keys. Undefined writes it in decimal. */
  hexDigits(path: readonly string[]): number | undefined;
  /** Objects that are written as the name of a constant, and not in full. */
  readonly names?: ReadonlyMap<unknown, string>;
}

function stringLiteral(text: string): string {
  const quoted = JSON.stringify(text);
  return /['"]/.test(text) ? quoted : `'${quoted.slice(1, -1)}'`;
}

const propertyName = (key: string): string => (/^([A-Za-z]\w*|\d)$/.test(key) ? key : stringLiteral(key));

/** Source text for plain data, on one line. It is in Prettier's style already, since some tables bypass Prettier. */
export function literalOf(value: unknown, style: LiteralStyle, path: readonly string[] = []): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value === 'number') {
    const digits = style.hexDigits(path);
    return digits === undefined ? JSON.stringify(value) : hex(value, digits).toLowerCase();
  }
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map((item) => literalOf(item, style, path)).join(', ')}]`;
  const members = Object.entries(value).map(
    ([key, member]) => `${propertyName(key)}: ${literalOf(member, style, [...path, key])}`,
  );
  return style.names?.get(value) ?? (members.length > 0 ? `{ ${members.join(', ')} }` : '{}');
}
