// Compiles a debugger expression into closures, so that a breakpoint's condition is parsed once and evaluated often.
import { ExpressionParser, precedenceOf } from '../../../common/expression-parser.js';
import { InputError } from '../../../common/input-error.js';
import { constant, type Operand, peekNumber, type Scope } from './scope.js';

/** This limit on the number of tokens also limits the depth of nesting. */
const MAX_TOKENS = 500;

const TOKEN = /\d\w*|[\p{L}_.@$][\p{L}\w.@?$]*'?|'[^']'|<<|>>|[<>=!]=|&&|\|\||\S/gu;
const NAME = /^[\p{L}_.@$]/u;
const SIZES = new Map(Object.entries({ byte: 1, word: 2, long: 4 }));

type Binary = (a: number, b: number) => number;

function divisor(value: number): number {
  if (value === 0) throw new InputError('division by zero');
  return value;
}

/**
 * The binary operators, from the loosest binding to the tightest. Unlike in C, `& ^ |` bind tighter than comparisons.
 */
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
const PRECEDENCE = precedenceOf(LEVELS.map(Object.keys));
const BINARY = Object.fromEntries(LEVELS.flatMap((level) => Object.entries(level)));

const PREFIXES = new Map(
  Object.entries<(value: number) => number>({ '-': (a) => 0 - a, '~': (a) => ~a >>> 0, '!': (a) => Number(a === 0) }),
);

function numberIn(token: string): number {
  const value = Number(/^[\da-f]+h$/i.test(token) ? `0x${token.slice(0, -1)}` : token);
  if (Number.isSafeInteger(value)) return value;
  throw new InputError(`'${token}' is not a number; write it like 255, 0xFF, 0FFh or 0b11111111`);
}

class Parser extends ExpressionParser<string, Operand> {
  /** @param asAddress Whether a special function register's name means its address. This is also so inside `[ ]`. */
  constructor(
    private readonly scope: Scope,
    private readonly text: string,
    private asAddress: boolean,
  ) {
    super(text.match(TOKEN) ?? [], PRECEDENCE);
    if (this.tokens.length > MAX_TOKENS) throw new InputError(`an expression may have ${MAX_TOKENS} parts at most`);
  }

  parse(): Operand {
    return this.enclosed(undefined);
  }

  private unexpected(token: string | undefined): InputError {
    if (token === undefined) return new InputError(`'${this.text}' ends too soon`);
    return new InputError(`'${token}' is not expected in '${this.text}'${token === '=' ? '; compare with ==' : ''}`);
  }

  protected textOf(token: string): string {
    return token;
  }

  protected binary(operator: string, left: Operand, right: Operand): Operand {
    const apply = BINARY[operator];
    const [leftInputs, rightInputs] = [left.inputs, right.inputs];
    return {
      get: () => apply(left.get(), right.get()),
      isConstant: left.isConstant && right.isConstant,
      inputs: leftInputs && rightInputs && (() => [...leftInputs(), ...rightInputs()]),
    };
  }

  protected operand(): Operand {
    const token = this.next();
    if (token === undefined) throw this.unexpected(token);
    const prefix = PREFIXES.get(token);
    if (prefix) {
      const inner = this.operand();
      return { get: () => prefix(inner.get()), isConstant: inner.isConstant, inputs: inner.inputs };
    }
    if (token === '(') return this.enclosed(')');
    if (token === '[') return this.memory(1);
    const size = SIZES.get(token.toLowerCase());
    if (size !== undefined && this.accept('[')) return this.memory(size);
    if (/^\d/.test(token)) return constant(numberIn(token));
    if (/^'.+'$/u.test(token)) return constant(token.codePointAt(1) ?? 0);
    if (!NAME.test(token)) throw this.unexpected(token);
    const named = this.scope.find(token);
    return this.asAddress && named.register ? constant(named.register.address) : named;
  }

  /** Parses an expression and the token that must follow it. Undefined stands for the end of the text. */
  private enclosed(closing: string | undefined): Operand {
    const inner = this.expression();
    const token = this.next();
    if (token !== closing) throw this.unexpected(token);
    return inner;
  }

  private memory(size: number): Operand {
    const { machine } = this.scope;
    const { bus } = machine.system;
    const { asAddress } = this;
    this.asAddress = true;
    const address = this.enclosed(']');
    this.asAddress = asAddress;
    const bytesOf = (value: number): number[] => Array.from({ length: size }, (_, index) => value >> (8 * index));
    return {
      bits: size * 8,
      get: () => peekNumber(machine, address.get(), size),
      inputs: address.isConstant ? () => [{ address: address.get() & bus.addressMask, length: size }] : undefined,
      set: (value) => machine.writeMemory(address.get(), bytesOf(value)),
    };
  }
}

/** Names are resolved now. Their values are read each time that `get` is called. */
export const parseExpression = (scope: Scope, text: string): Operand => new Parser(scope, text, false).parse();

/** Like `parseExpression`, but the name of a special function register means its address and not its contents. */
export const parseAddress = (scope: Scope, text: string): Operand => new Parser(scope, text, true).parse();
