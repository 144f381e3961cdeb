// Evaluates the syntax trees that expression.ts builds.
import type { Expression } from './expression.js';
import { LIMITS } from './limits.js';
import { LineError } from './line-error.js';

/** Each character of a string is one byte. Undefined means that this pass does not know the value yet. */
export type Value = number | string | undefined;

export interface Environment {
  /** The value of `$`. */
  readonly here: number;
  lookUp(name: string, column: number): Value;
  isDefined(name: string): boolean;
  /** Called for each use of `^` as a power, because other assemblers read `^` as exclusive or. */
  notePower?(column: number): void;
}

const MAX_CHARACTERS = 4;

/** Converts a short string to a number. The first character is the most significant byte. */
function toNumber(value: number | string, column: number): number {
  if (typeof value === 'number') return value;
  if (value.length === 0 || value.length > MAX_CHARACTERS) {
    throw new LineError(
      'bad-string',
      column,
      `a number is expected here; a string of 1 to ${MAX_CHARACTERS} characters would do`,
    );
  }
  return [...value].reduce((number, character) => number * 256 + character.charCodeAt(0), 0);
}

const bitwise =
  (operate: (a: bigint, b: bigint) => bigint) =>
  (a: number, b: number): number =>
    Number(operate(BigInt(a), BigInt(b)));

const BINARY: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (a - (a % b)) / b,
  '#': (a, b) => a % b,
  '%': (a, b) => a % b,
  '^': (a, b) => a ** b,
  '<<': (a, b) => a * 2 ** b,
  '>>': (a, b) => Math.floor(a / 2 ** b),
  '&': bitwise((a, b) => a & b),
  '|': bitwise((a, b) => a | b),
  '!': bitwise((a, b) => a ^ b),
  '&&': (a, b) => a !== 0 && b !== 0,
  '||': (a, b) => a !== 0 || b !== 0,
  '!!': (a, b) => (a !== 0) !== (b !== 0),
};

const COMPARISONS: Readonly<Record<string, (a: number | string, b: number | string) => boolean>> = {
  '=': (a, b) => a === b,
  '==': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const UNARY: Readonly<Record<string, (a: number) => number>> = {
  '+': (a) => a,
  '-': (a) => 0 - a,
  '~': (a) => -a - 1,
  '~~': (a) => Number(a === 0),
  '!': (a) => Number(a === 0),
  ABS: Math.abs,
  SGN: Math.sign,
  BITCNT: (a) => (a >>> 0).toString(2).replaceAll('0', '').length,
  FIRSTBIT: (a) => 31 - Math.clz32(a & -a),
  LASTBIT: (a) => 31 - Math.clz32(a),
  HI: (a) => (a >> 8) & 0xff,
  LO: (a) => a & 0xff,
};

function applyBinary(operator: string, left: number | string, right: number | string, column: number): Value {
  if (typeof left === 'string' && typeof right === 'string') {
    if (operator in COMPARISONS) return Number(COMPARISONS[operator](left, right));
    if (operator === '+') {
      if (left.length + right.length <= LIMITS.lineLength) return left + right;
      throw new LineError('limit', column, `a string may hold ${LIMITS.lineLength} characters at most`);
    }
  }
  const [a, b] = [toNumber(left, column), toNumber(right, column)];
  if (b === 0 && '/#%'.includes(operator)) throw new LineError('division-by-zero', column, 'this divides by zero');
  if (b < 0 && ['^', '<<', '>>'].includes(operator))
    throw new LineError('out-of-range', column, `${operator} cannot take ${b}`);
  const result = Number((BINARY[operator] ?? COMPARISONS[operator])(a, b));
  if (!Number.isSafeInteger(result))
    throw new LineError('out-of-range', column, 'the result is too large; numbers have 53 bits');
  return result + 0; // never -0
}

export function evaluate(expression: Expression, environment: Environment): Value {
  const { column } = expression;
  switch (expression.type) {
    case 'constant':
      return expression.value;
    case 'here':
      return environment.here;
    case 'symbol':
      return environment.lookUp(expression.name, column);
    case 'defined':
      return Number(environment.isDefined(expression.name));
    case 'unary': {
      const value = evaluate(expression.operand, environment);
      if (value === undefined) return undefined;
      if (expression.operator !== 'STRLEN') return UNARY[expression.operator](toNumber(value, column));
      if (typeof value === 'string') return value.length;
      throw new LineError('bad-string', column, 'STRLEN takes a string');
    }
    case 'binary': {
      const { operator } = expression;
      if (operator === '^') environment.notePower?.(column);
      const left = evaluate(expression.left, environment);
      // Short-circuit, so that `DEFINED(x) && x` does not look up an undefined symbol.
      if (typeof left === 'number' && operator === (left ? '||' : '&&')) return Number(left !== 0);
      const right = evaluate(expression.right, environment);
      return left === undefined || right === undefined ? undefined : applyBinary(operator, left, right, column);
    }
  }
}

export function evaluateNumber(expression: Expression, environment: Environment): number | undefined {
  const value = evaluate(expression, environment);
  return value === undefined ? undefined : toNumber(value, expression.column);
}
