import { LineError } from './line-error.js';

export interface Token {
  readonly type: 'name' | 'number' | 'string' | 'punctuation';
  readonly text: string;
  /** Counts from 1. */
  readonly column: number;
}

const COMMENT = String.raw`;|//`;
const NUMBER = String.raw`\d[\w.]*|[BHOXbhox]'[\dA-Fa-f]+'|\$[\dA-Fa-f]+(?![\w.])`;
// A quote that ends a name is the prime of WA', and AS lets a backquote stand for it.
const NAME = String.raw`(?:\$\$?)?[\p{L}_.@][\p{L}\w.@?$]*(?:['\x60](?=[\s,)+\-:;]|$))?`;
const STRING = String.raw`'''(?!')|'(?:[^'\\]|\\.|'')*'|"(?:[^"\\]|\\.|"")*"`;
const PUNCTUATION = String.raw`<<|>>|<=|>=|<>|!=|==|&&|\|\||!!|~~|:=|\S`;
const TOKEN = new RegExp(`(${COMMENT})|(${NUMBER})|(${NAME})|(${STRING})|${PUNCTUATION}`, 'gsu');

/** The tokens before any comment. It takes any text, since skipped lines and titles may hold anything. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  let scanned = text;
  for (let match; (match = TOKEN.exec(scanned)) && !match[1];) {
    const type = match[2] ? 'number' : match[3] ? 'name' : match[4] ? 'string' : 'punctuation';
    const found = scanned === text ? match[0] : text.slice(match.index, TOKEN.lastIndex);
    tokens.push({ type, text: found, column: match.index + 1 });
    // After a quote that is never closed no other is, and trying each would take quadratic time.
    if (match[0] === '"' || match[0] === "'") scanned = scanned.replaceAll(match[0], '\0');
  }
  return tokens;
}

/** One of the comma-separated parts after a mnemonic. */
export interface Argument {
  readonly tokens: readonly Token[];
  readonly column: number;
}

export const endOf = (token: Token): number => token.column + token.text.length;

/** How a token changes the depth of parentheses. */
export const nestingOf = ({ text }: Token): number => (text === '(' ? 1 : text === ')' ? -1 : 0);

export function splitArguments(tokens: readonly Token[]): Argument[] {
  if (tokens.length === 0) return [];
  const parts: Argument[] = [];
  let [start, depth] = [0, 0];
  const close = (end: number): void => {
    parts.push({ tokens: tokens.slice(start, end), column: tokens.at(start)?.column ?? endOf(tokens[start - 1]) });
    start = end + 1;
  };
  tokens.forEach((token, index) => {
    depth += nestingOf(token);
    if (token.text === ',' && depth <= 0) close(index);
  });
  close(tokens.length);
  return parts;
}

/** Whether one pair of parentheses holds all of them: true of `(a+b)`, false of `(a)+(b)`. */
export function isParenthesized(tokens: readonly Token[]): boolean {
  let depth = 0;
  return (
    tokens.length >= 2 &&
    tokens.findIndex((token) => (depth += nestingOf(token)) <= 0) === tokens.length - 1 &&
    tokens[0].text === '('
  );
}

/** An argument as it stands in its line. */
export function textOf({ tokens }: Argument, line: string): string {
  return tokens.length === 0 ? '' : line.slice(tokens[0].column - 1, endOf(tokens[tokens.length - 1]) - 1);
}

/** The name that is all of an argument. */
export function nameOf({ tokens, column }: Argument): Token {
  if (tokens.length !== 1 || tokens[0].type !== 'name')
    throw new LineError('syntax', column, 'a name is expected here');
  return tokens[0];
}

/** Keeps a message short whatever the source holds. */
export const quoted = (text: string): string => `"${text.length > 40 ? `${text.slice(0, 40)}...` : text}"`;
