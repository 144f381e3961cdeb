// Splits a source line into its label, its mnemonic or directive, and its arguments.
import type { ParsedInstruction } from './encode.js';
import { type Argument, endOf, splitArguments, type Token, tokenize } from './tokens.js';
import type { KeywordFinder } from './keywords.js';

/** A parsed line. Lines with the same text share one statement. */
export interface Statement {
  readonly label?: Token;
  readonly hasColon: boolean;
  /** A mnemonic, a directive or a macro's name. */
  readonly head?: Token;
  /** The head in upper case, or an empty string if the line has no head. */
  readonly word: string;
  readonly args: readonly Argument[];
  /** The parsed instruction, cached by the first pass that could parse it. */
  instruction?: ParsedInstruction;
}

/** Directives that define the name before them. */
export const DEFINERS: ReadonlySet<string> = new Set(['EQU', '=', ':=', 'SET', 'EVAL', 'LABEL', 'MACRO', 'SECTION']);

const NAMELESS_LABELS = ['+', '-', '/'];

const upper = (token: Token | undefined): string => token?.text.toUpperCase() ?? '';

const startsOperand = (token: Token | undefined): boolean =>
  token !== undefined && (token.type !== 'punctuation' || token.text === '(' || token.text === '$');

function startsWithLabel(
  [first, second, third]: readonly (Token | undefined)[],
  keywordKindOf: KeywordFinder,
): boolean {
  if (first?.type !== 'name') return first?.column === 1 && NAMELESS_LABELS.includes(first.text);
  if (second?.text === ':' || second?.text === '=' || second?.text === ':=') return true;
  const next = upper(second);
  const kind = keywordKindOf(upper(first));
  if (!kind) return first.column === 1 ? !/^\$\w/.test(first.text) : DEFINERS.has(next) && next !== 'SET';
  // Instructions may start in the first column too: "sub equ 3" and "div ld a,b" define names, "jp end" does not.
  if (next === 'MACRO' || (next === 'EQU' && third)) return true;
  if (first.column !== 1) return false;
  if (!second) return kind !== 'alone';
  return third
    ? startsOperand(third) && keywordKindOf(next) !== undefined
    : kind === 'ambiguous' && keywordKindOf(next) === 'alone';
}

export function parseStatement(text: string, keywordKindOf: KeywordFinder): Statement {
  const tokens = tokenize(text);
  const label = startsWithLabel(tokens, keywordKindOf) ? tokens[0] : undefined;
  let start = label ? 1 : 0;
  while (label && tokens.at(start)?.text === ':') start++;
  let head = tokens.at(start++);
  // Join `#` and the next name, so that the error for a C preprocessor line can name the directive.
  const name = tokens.at(start);
  if (head?.text === '#' && name?.column === endOf(head))
    head = { ...head, type: 'name', text: `#${tokens[start++].text}` };
  return {
    label,
    hasColon: tokens.at(1)?.text === ':',
    head,
    word: upper(head),
    args: splitArguments(tokens.slice(start)),
  };
}
