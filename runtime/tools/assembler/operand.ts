// Parses one operand of an instruction into a register, an addressing mode or an expression.
import type { CpuRegister } from '../../../generated/support/cpu-description.js';
import { type Expression, parseExpression, type ParseContext } from './expression.js';
import { LineError } from './line-error.js';
import { type Argument, isParenthesized, nestingOf, type Token } from './tokens.js';

/** An operand as the source writes it, before it is matched against an instruction form. */
export type ParsedOperand = {
  readonly column: number;
  readonly parenthesized: boolean;
  /** The immediate, the address or the displacement. */
  readonly value?: Expression;
  /** The width in bits that a suffix such as `:16` forces on the value. */
  readonly width?: number;
  /** If the operand is a single name, that name in upper case. It may be a condition or a control register. */
  readonly word?: string;
} & (
  | { readonly kind: 'absolute' }
  | { readonly kind: 'register'; readonly register: CpuRegister }
  | { readonly kind: 'indirect'; readonly base: CpuRegister }
  | { readonly kind: 'indexed'; readonly base: CpuRegister; readonly index: CpuRegister }
  | {
      readonly kind: 'predecrement' | 'postincrement' | 'postdecrement';
      readonly base: CpuRegister;
      readonly step?: number;
    }
);

/** Finds a register. `word` is the name in upper case, and `text` is the name as written. */
type RegisterFinder = (word: string, text: string) => CpuRegister | undefined;

const WIDTHS = [3, 4, 8, 16, 24, 32];

const wordOf = ({ text }: Token): string => text.toUpperCase().replace('`', "'");

/** Splits off a trailing `:n`. */
function splitSuffix(tokens: readonly Token[]): [readonly Token[], Token?] {
  const suffixed = tokens.length > 2 && tokens.at(-2)?.text === ':' && tokens.at(-1)?.type === 'number';
  return suffixed ? [tokens.slice(0, -2), tokens.at(-1)] : [tokens];
}

function widthOf(suffix: Token | undefined): number | undefined {
  if (!suffix) return undefined;
  if (WIDTHS.includes(Number(suffix.text))) return Number(suffix.text);
  throw new LineError('bad-operand', suffix.column, `a width is one of :${WIDTHS.join(', :')}`);
}

/** The auto-increment and auto-decrement modes, by token pattern. R stands for the register, and n for the step. */
const STEPPING = new Map<string, 'predecrement' | 'postincrement' | 'postdecrement'>([
  ['-R', 'predecrement'],
  ['n--R', 'predecrement'],
  ['R+', 'postincrement'],
  ['R++n', 'postincrement'],
  ['R-', 'postdecrement'],
]);

/** Checks that each register in an address is an added term, and is not inside inner parentheses. */
function checkTerms(tokens: readonly Token[], registers: readonly (CpuRegister | undefined)[]): void {
  let depth = 0;
  tokens.forEach((token, index) => {
    depth += nestingOf(token);
    const [before, after] = [tokens[index - 1]?.text ?? '+', tokens[index + 1]?.text ?? '+'];
    if (registers[index] && (depth > 0 || before !== '+' || (after !== '+' && after !== '-'))) {
      const hint = 'an address is like (XIX), (XIX+4), (XIX+A), (-XIX) or (XIX+)';
      throw new LineError('bad-operand', token.column, `the register ${token.text} cannot stand here`, hint);
    }
  });
}

export function parseOperand(
  argument: Argument,
  parseContext: ParseContext,
  findRegister: RegisterFinder,
): ParsedOperand {
  const { column } = argument;
  const [outer, outerSuffix] = splitSuffix(argument.tokens);
  const parenthesized = isParenthesized(outer);
  const [tokens, suffix = outerSuffix] = parenthesized ? splitSuffix(outer.slice(1, -1)) : [outer];
  const registers = tokens.map((token) =>
    token.type === 'name' ? findRegister(wordOf(token), token.text) : undefined,
  );
  const word = argument.tokens.length === 1 && tokens[0].type === 'name' ? wordOf(tokens[0]) : undefined;
  const named = registers.filter((register) => register !== undefined);
  if (named.length === 0) {
    const value = parseExpression({ tokens, column }, parseContext);
    return { kind: 'absolute', column, parenthesized, value, width: widthOf(suffix), word };
  }
  if (word) return { kind: 'register', column, parenthesized, register: named[0], word };

  const base = named.find(({ size }) => size === 4);
  if (!base) {
    const { text, column } = tokens[registers.indexOf(named[0])];
    throw new LineError(
      'bad-operand',
      column,
      `an address needs a 32-bit register, and ${text} has ${named[0].size * 8} bits`,
    );
  }
  const outline = tokens.map(({ type, text }, at) => (registers[at] ? 'R' : type === 'number' ? 'n' : text)).join('');
  const kind = STEPPING.get(outline);
  if (kind) {
    const step = tokens.find(({ type }) => type === 'number') ?? suffix;
    return { kind, column, parenthesized, base, step: step && Number(step.text) };
  }
  checkTerms(tokens, registers);
  if (named.length > 1) {
    const index = named.find(({ size }) => size < 4);
    if (index && outline === 'R+R' && !suffix) return { kind: 'indexed', column, parenthesized, base, index };
    throw new LineError('bad-operand', column, 'an index is one 8-bit or 16-bit register, with no displacement');
  }
  // The displacement is the value of the expression with the register replaced by zero.
  const rest = tokens.map((token, at): Token => (registers[at] ? { ...token, type: 'number', text: '0' } : token));
  const value = tokens.length > 1 || suffix ? parseExpression({ tokens: rest, column }, parseContext) : undefined;
  return { kind: 'indirect', column, parenthesized, base, value, width: widthOf(suffix) };
}
