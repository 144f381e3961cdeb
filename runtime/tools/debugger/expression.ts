import { InputError } from '../../../common/input-error.js';
import { constant, type Operand, type Scope } from './scope.js';

/** This also bounds the nesting. */
const MAX_TOKENS = 500;

const TOKEN = /\d\w*|[\p{L}_.@$][\p{L}\w.@?$]*'?|'[^']'|<<|>>|[<>=!]=|&&|\|\||\S/gu;
const NAME = /^[\p{L}_.@$]/u;
const SIZES = new Map(Object.entries({ byte: 1, word: 2, long: 4 }));

type Binary = (a: number, b: number) => number;

function divisor(value: number): number {
  if (value === 0) throw new InputError('division by zero');
  return value;
}

/** From the loosest to the tightest. Unlike in C, comparisons come after the bit operators. */
const LEVELS: readonly Readonly<Record<string, Binary>>[] = [
  { '||': (a, b) => Number(a !== 0 || b !== 0) },
  { '&&': (a, b) => Number(a !== 0 && b !== 0) },
  {
    '==': (a, b) => Number(a === b),
    '!=': (a, b) => Number(a !== b),
    '<': (a, b) => Number(a < b),
    '<=': (a, b) => Number(a <= b),
    '>': (a, b) => Number(a > b),
    '>=': (a, b) => Number(a >= b),
  },
  { '|': (a, b) => (a | b) >>> 0 },
  { '^': (a, b) => (a ^ b) >>> 0 },
  { '&': (a, b) => (a & b) >>> 0 },
  { '<<': (a, b) => (b > 31 ? 0 : (a << b) >>> 0), '>>': (a, b) => (b > 31 ? 0 : a >>> b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => Math.trunc(a / divisor(b)), '%': (a, b) => a % divisor(b) },
];

const PREFIXES = new Map(
  Object.entries<(value: number) => number>({ '-': (a) => 0 - a, '~': (a) => ~a >>> 0, '!': (a) => Number(a === 0) }),
);

function numberIn(token: string): number {
  const value = Number(/^[\da-f]+h$/i.test(token) ? `0x${token.slice(0, -1)}` : token);
  if (Number.isSafeInteger(value)) return value;
  throw new InputError(`'${token}' is not a number; write it like 255, 0xFF, 0FFh or 0b11111111`);
}

class Parser {
  private readonly tokens: string[];

  constructor(
    private readonly scope: Scope,
    private readonly text: string,
  ) {
    this.tokens = text.match(TOKEN) ?? [];
    if (this.tokens.length > MAX_TOKENS) throw new InputError(`an expression may have ${MAX_TOKENS} parts at most`);
  }

  parse(asAddress: boolean): Operand {
    const operand = this.binary(0, asAddress);
    if (this.tokens.length > 0) throw this.unexpected(this.tokens[0]);
    return operand;
  }

  private unexpected(token: string | undefined): InputError {
    if (token === undefined) return new InputError(`'${this.text}' ends too soon`);
    return new InputError(`'${token}' is not expected in '${this.text}'${token === '=' ? '; compare with ==' : ''}`);
  }

  private binary(level: number, asAddress: boolean): Operand {
    if (level === LEVELS.length) return this.operand(asAddress);
    let result = this.binary(level + 1, asAddress);
    while (Object.hasOwn(LEVELS[level], this.tokens[0])) {
      const apply = LEVELS[level][this.tokens.splice(0, 1)[0]];
      const [left, right] = [result, this.binary(level + 1, asAddress)];
      result = { get: () => apply(left.get(), right.get()), isConstant: left.isConstant && right.isConstant };
    }
    return result;
  }

  private operand(asAddress: boolean): Operand {
    const token = this.tokens.shift();
    if (token === undefined) throw this.unexpected(token);
    const prefix = PREFIXES.get(token);
    if (prefix) {
      const inner = this.operand(asAddress);
      return { get: () => prefix(inner.get()), isConstant: inner.isConstant };
    }
    if (token === '(') return this.enclosed(')', asAddress);
    if (token === '[') return this.memory(1);
    const size = this.tokens[0] === '[' ? SIZES.get(token.toLowerCase()) : undefined;
    if (size !== undefined && this.tokens.shift()) return this.memory(size);
    if (/^\d/.test(token)) return constant(numberIn(token));
    if (/^'.+'$/u.test(token)) return constant(token.codePointAt(1) ?? 0);
    if (!NAME.test(token)) throw this.unexpected(token);
    const named = this.scope.find(token);
    return asAddress && named.register ? constant(named.register.address) : named;
  }

  private enclosed(closing: string, asAddress: boolean): Operand {
    const inner = this.binary(0, asAddress);
    const token = this.tokens.shift();
    if (token !== closing) throw this.unexpected(token);
    return inner;
  }

  private memory(size: number): Operand {
    const { machine } = this.scope;
    const address = this.enclosed(']', true);
    const bytesOf = (value: number): number[] => Array.from({ length: size }, (_, index) => value >> (8 * index));
    return {
      bits: size * 8,
      get: () => machine.readMemory(address.get() >>> 0, size).reduceRight((sum, byte) => sum * 0x100 + byte, 0),
      set: (value) => machine.writeMemory(address.get(), bytesOf(value)),
    };
  }
}

/** The names are looked up now, and their values whenever it is asked. */
export const parseExpression = (scope: Scope, text: string): Operand => new Parser(scope, text).parse(false);

/** In an address, as in brackets, a special function register's name stands for where it is, not for what it holds. */
export const parseAddress = (scope: Scope, text: string): Operand => new Parser(scope, text).parse(true);
