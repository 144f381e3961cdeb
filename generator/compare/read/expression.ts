// Evaluates the constant expressions in C headers and assembler include files, with casts and pointer arithmetic.
import { ExpressionParser, precedenceOf } from '../../../common/expression-parser.js';
import { Confidence, limitDepth, type Quantity } from '../entry.js';

const TOKEN = /\$?\w+|(?<![\w)]\s?)%[01]+\b|<<|>>|&&|\|\||[=!<>]=|<>|##|->|\S/g;

export const tokenize = (text: string): string[] => text.match(TOKEN) ?? [];

export const isName = (token = ''): boolean => /^[A-Za-z_]/.test(token);

// The order matters: 0B1H is hex, but 0B1 is binary.
const NOTATIONS: readonly (readonly [RegExp, number])[] = [
  [/^(?:0x|\$)([\da-f]+)[ul]*$/i, 16],
  [/^(\d[\da-f]*)h$/i, 16],
  [/^(?:0[by]|%)([01]+)[ul]*$/i, 2],
  [/^([01]+)[by]$/i, 2],
  [/^0o([0-7]+)$/i, 8],
  [/^([0-7]+)[oq]$/i, 8],
  [/^(\d+)(?:d|[ul]*)$/i, 10],
];
const C_NOTATIONS = [[/^0([0-7]+)[ul]*$/i, 8] as const, ...NOTATIONS];
const LONG_HEX_DIGITS = 4;

export function readNumeral(text: string, leadingZeroIsOctal = false): Quantity | undefined {
  for (const [notation, radix] of leadingZeroIsOctal ? C_NOTATIONS : NOTATIONS) {
    const digits = notation.exec(text)?.[1];
    if (digits === undefined) continue;
    const value = parseInt(digits, radix);
    if (!Number.isSafeInteger(value)) return undefined;
    return {
      value,
      confidence:
        radix !== 16 ? Confidence.number : digits.length < LONG_HEX_DIGITS ? Confidence.hex : Confidence.longHex,
    };
  }
  return undefined;
}

/** The size of a C type, as far as its name tells. An `int` has 16 bits on this family. */
export function bytesOfType(type: string): number | undefined {
  if (/char\b|\bbyte\b|[a-z]8(_t)?\b/i.test(type)) return 1;
  if (/long\b|\bdword\b|[a-z]32(_t)?\b/i.test(type)) return 4;
  return /short\b|\bint\b|\bword\b|[a-z]16(_t)?\b/i.test(type) ? 2 : undefined;
}

type Operator = (a: number, b: number) => number | boolean;

/** The binary operators, from the loosest binding to the tightest. */
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { '||': (a, b) => a !== 0 || b !== 0 },
  { '&&': (a, b) => a !== 0 && b !== 0 },
  { '|': (a, b) => (a | b) >>> 0 },
  { '^': (a, b) => (a ^ b) >>> 0 },
  { '&': (a, b) => (a & b) >>> 0 },
  { '==': (a, b) => a === b, '=': (a, b) => a === b, '!=': (a, b) => a !== b, '<>': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a * 2 ** b, '>>': (a, b) => Math.floor(a / 2 ** b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => Math.trunc(a / b), '%': (a, b) => a % b },
];
const PRECEDENCE = precedenceOf(LEVELS.map(Object.keys));
const BINARY = Object.fromEntries(LEVELS.flatMap((level) => Object.entries(level)));

export interface Scope {
  readonly leadingZeroIsOctal: boolean;
  /** Whether a call is assumed to be a wrapper macro from another file, which equals its one numeric argument. */
  readonly guessesWrappers: boolean;
  valueOf(name: string): Quantity | undefined;
}

interface Term extends Quantity {
  /** For a pointer, the number of bytes that adding 1 moves it by. */
  readonly stride?: number;
}

/** A value that cannot be worked out. Arithmetic on an unknown value gives an unknown value. */
const UNKNOWN: Term = { value: NaN, confidence: Confidence.number };

function combine(sign: string, left: Term, right: Term): Term {
  const apply = BINARY[sign];
  if (sign === '+' || sign === '-') {
    const value = Number(apply(left.value * (right.stride ?? 1), right.value * (left.stride ?? 1)));
    return { ...(left.confidence >= right.confidence ? left : right), value };
  }
  const known = [left.value, right.value].filter((value) => !Number.isNaN(value));
  const isDecided =
    known.length === 2 || (sign === '&&' && known[0] === 0) || (sign === '||' && known.some((value) => value !== 0));
  return isDecided ? { value: Number(apply(left.value, right.value)), confidence: Confidence.number } : UNKNOWN;
}

class Parser extends ExpressionParser<string, Term> {
  private depth = 0;
  private isMalformed = false;

  constructor(
    tokens: readonly string[],
    private readonly scope: Scope,
    private readonly at: number,
  ) {
    super(tokens, PRECEDENCE);
  }

  parse(): Quantity | undefined {
    const { value, confidence, bytes } = this.expression();
    const isValid = !this.isMalformed && this.position === this.tokens.length && Number.isSafeInteger(value);
    return isValid ? { value, confidence, bytes } : undefined;
  }

  private closedBy(token: string): Term {
    const term = this.expression();
    if (!this.accept(token)) this.isMalformed = true;
    return term;
  }

  protected textOf(token: string): string {
    return token;
  }

  protected binary(operator: string, left: Term, right: Term): Term {
    return combine(operator, left, right);
  }

  protected operand(): Term {
    limitDepth(++this.depth, this.at);
    let term = this.unary();
    while (this.accept('[')) {
      const value = term.value + this.closedBy(']').value * (term.stride ?? NaN);
      term = { ...term, value, stride: undefined };
    }
    this.depth--;
    return term;
  }

  private unary(): Term {
    const token = this.next() ?? '';
    if (token === '(') return this.cast() ?? this.closedBy(')');
    if (token === '*' || token === '+') return { ...this.operand(), stride: undefined };
    if (token === '&') {
      const term = this.operand();
      return { ...term, stride: term.bytes ?? NaN };
    }
    if (token === '-') return { value: -this.operand().value, confidence: Confidence.number };
    if (token === '~') return { value: -1 - this.operand().value, confidence: Confidence.number };
    if (token === '!') return combine('==', this.operand(), { value: 0, confidence: Confidence.number });
    if (isName(token)) return this.accept('(') ? this.call() : (this.scope.valueOf(token) ?? UNKNOWN);
    const numeral = readNumeral(token, this.scope.leadingZeroIsOctal);
    if (!numeral) this.isMalformed = true;
    return numeral ?? UNKNOWN;
  }

  /** If the next tokens are a C type followed by one of `ends`, consumes the type and returns its tokens. */
  private typeBefore(...ends: string[]): string[] | undefined {
    let end = this.position;
    while (this.tokens[end] === '*' || (isName(this.tokens[end]) && !this.scope.valueOf(this.tokens[end]))) end++;
    if (!isName(this.peek()) || !ends.includes(this.tokens[end])) return undefined;
    const type = this.tokens.slice(this.position, end);
    this.position = end;
    return type;
  }

  private cast(): Term | undefined {
    const type = this.typeBefore(')');
    if (!type) return undefined;
    this.position++;
    const isPointer = type.includes('*');
    if (!/^[\w(&]/.test(this.peek() ?? '')) return UNKNOWN;
    const term = this.operand();
    if (!isPointer) return { ...term, stride: undefined };
    const bytes = bytesOfType(type.join(' '));
    return { value: term.value, confidence: Confidence.address, bytes, stride: bytes ?? NaN };
  }

  private call(): Term {
    const numbers: Term[] = [];
    do if (!this.typeBefore(',', ')')) numbers.push(this.expression());
    while (this.accept(','));
    if (!this.accept(')')) this.isMalformed = true;
    return this.scope.guessesWrappers && numbers.length === 1 ? numbers[0] : UNKNOWN;
  }
}

/** Returns undefined if the value is not known. A pointer gives the address that it points to, even if dereferenced. */
export const evaluate = (tokens: readonly string[], scope: Scope, at: number): Quantity | undefined =>
  new Parser(tokens, scope, at).parse();
