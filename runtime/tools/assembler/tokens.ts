// Splits a source line into tokens, and the tokens into comma-separated arguments.
import { LineError } from './line-error.js';

export interface Token {
  readonly type: 'name' | 'number' | 'string' | 'punctuation';
  readonly text: string;
  /** Counts from 1. */
  readonly column: number;
}

const COMMENT = String.raw`;|//`;
const NUMBER = String.raw`\d[\w.]*|[BHOXbhox]'[\dA-Fa-f]+'|\$[\dA-Fa-f]+(?![\w.])`;
// A quote at the end of a name is the prime of a register such as WA'. AS also accepts a backquote for it.
const NAME = String.raw`(?:\$\$?)?[\p{L}_.@][\p{L}\w.@?$]*(?:['\x60](?=[\s,)+\-:;]|$))?`;
const STRING = String.raw`'''(?!')|'(?:[^'\\]|\\.|'')*'|"(?:[^"\\]|\\.|"")*"`;
const PUNCTUATION = String.raw`<<|>>|<=|>=|<>|!=|==|&&|\|\||!!|~~|:=|\S`;
const TOKEN = new RegExp(`(${COMMENT})|(${NUMBER})|(${NAME})|(${STRING})|${PUNCTUATION}`, 'gsu');

/** Returns the tokens before any comment. It never fails, because skipped lines and titles may hold any text. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  let scanned = text;
  for (let match; (match = TOKEN.exec(scanned)) && !match[1];) {
    const type = match[2] ? 'number' : match[3] ? 'name' : match[4] ? 'string' : 'punctuation';
    const found = scanned === text ? match[0] : text.slice(match.index, TOKEN.lastIndex);
    tokens.push({ type, text: found, column: match.index + 1 });
    // If one quote is never closed, no later quote of its kind is. Hide them, as trying each would take quadratic time.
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

/** Whether one pair of parentheses encloses all the tokens: true for `(a+b)`, false for `(a)+(b)`. */
export function isParenthesized(tokens: readonly Token[]): boolean {
  let depth = 0;
  return (
    tokens.length >= 2 &&
    tokens.findIndex((token) => (depth += nestingOf(token)) <= 0) === tokens.length - 1 &&
    tokens[0].text === '('
  );
}

/** The argument's text, exactly as the line has it. */
export function textOf({ tokens }: Argument, line: string): string {
  return tokens.length === 0 ? '' : line.slice(tokens[0].column - 1, endOf(tokens[tokens.length - 1]) - 1);
}

/** Returns the argument's only token, and throws if that is not a name. */
export function nameOf({ tokens, column }: Argument): Token {
  if (tokens.length !== 1 || tokens[0].type !== 'name')
    throw new LineError('syntax', column, 'a name is expected here');
  return tokens[0];
}

/** Quotes source text for a message, and shortens it if it is long. */
export const quoted = (text: string): string => `"${text.length > 40 ? `${text.slice(0, 40)}...` : text}"`;
