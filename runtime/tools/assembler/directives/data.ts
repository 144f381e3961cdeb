// The directives that emit data or reserve space: DB, DW, DS, ALIGN and their relatives, with DUP.
import { evaluate, evaluateNumber } from '../evaluate.js';
import { LIMITS } from '../limits.js';
import { FatalLineError, LineError } from '../line-error.js';
import { argumentsOf, type Directive, type Pass } from '../pass.js';
import { type Argument, isParenthesized, nestingOf, splitArguments } from '../tokens.js';

/** The steps of the work budget for each token of a nested DUP. */
const TOKEN_COST = 4;

/** Bytes to emit. Without `bytes`, the space is only reserved. */
interface Data {
  readonly length: number;
  readonly bytes?: ArrayLike<number>;
}

function littleEndian(value: number, size: number, column: number): number[] {
  const bits = size * 8;
  if (value < -(2 ** (bits - 1)) || value >= 2 ** bits)
    throw new LineError('out-of-range', column, `${value} does not fit in ${bits} bits`);
  const bytes = [];
  for (let rest = value; bytes.length < size; rest = Math.floor(rest / 256)) bytes.push(rest & 0xff);
  return bytes;
}

/** A bad value is reported and replaced by zero, so that the other values are checked and later labels do not move. */
function valueBytes(pass: Pass, argument: Argument, size: number): ArrayLike<number> {
  try {
    const expression = pass.parse(argument);
    const value = evaluate(expression, pass) ?? 0;
    if (typeof value === 'number') return littleEndian(value, size, argument.column);
    // As in AS, `DW 'AB'` is one word and `DW "AB"` is two words.
    if (
      expression.type === 'constant' &&
      expression.singleQuoted &&
      value.length > 1 &&
      value.length <= Math.min(size, 4)
    ) {
      return littleEndian(evaluateNumber(expression, pass) ?? 0, size, argument.column);
    }
    pass.output.checkSize(value.length * size, argument.column);
    const bytes = new Uint8Array(value.length * size);
    for (let index = 0; index < value.length; index++) bytes[index * size] = value.charCodeAt(index);
    return bytes;
  } catch (error) {
    if (!(error instanceof LineError) || error instanceof FatalLineError) throw error;
    pass.report(error);
    return littleEndian(0, size, argument.column);
  }
}

function repeated(pass: Pass, { length, bytes }: Data, count: number, column: number): Data {
  if (!bytes) return { length: length * count };
  pass.output.checkSize(length * count, column);
  const copies = new Uint8Array(length * count);
  if (copies.length > 0) copies.set(bytes);
  for (let done = length; done > 0 && done < copies.length; done *= 2) copies.copyWithin(done, 0, done);
  return { length: copies.length, bytes: copies };
}

const countOf = (pass: Pass, argument: Argument): number =>
  pass.numberWithin(argument, 0, pass.output.space, 'a count') ?? 0;

function item(pass: Pass, argument: Argument, size: number, depth: number): Data {
  const { tokens, column } = argument;
  if (tokens.length === 1 && tokens[0].text === '?') return { length: size };
  let nesting = 0;
  const dup = tokens.findIndex(
    (token, at) => (nesting += nestingOf(token)) === 0 && at > 0 && at < tokens.length - 1 && /^dup$/i.test(token.text),
  );
  if (dup < 0) {
    const bytes = valueBytes(pass, argument, size);
    return { length: bytes.length, bytes };
  }
  if (depth >= LIMITS.nesting) throw new LineError('limit', column, `DUP may be nested ${LIMITS.nesting} deep at most`);
  if (depth > 0) pass.workBudget.spend(TOKEN_COST * tokens.length, 'nested DUP');
  const rest = tokens.slice(dup + 1);
  const inner = list(pass, splitArguments(isParenthesized(rest) ? rest.slice(1, -1) : rest), size, depth + 1);
  return repeated(pass, inner, countOf(pass, { tokens: tokens.slice(0, dup), column }), column);
}

function list(pass: Pass, args: readonly Argument[], size: number, depth = 0): Data {
  const items = args.map((argument) => item(pass, argument, size, depth));
  if (items.length === 1) return items[0];
  const length = items.reduce((sum, data) => sum + data.length, 0);
  if (items.every(({ bytes }) => !bytes)) return { length };
  const blank = items.findIndex(({ bytes }) => !bytes);
  if (blank >= 0) throw new LineError('syntax', args[blank].column, '? cannot share a line with values');
  if (depth > 0) pass.output.checkSize(length, args[0].column);
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const data of items) {
    bytes.set(data.bytes ?? [], offset);
    offset += data.length;
  }
  return { length, bytes };
}

function emit({ output }: Pass, { length, bytes }: Data, column: number): void {
  if (bytes) output.store(bytes, column);
  else output.reserve(length, column);
}

const values =
  (size: number): Directive =>
  (pass, command) => {
    const args = argumentsOf(command, 1, Infinity);
    emit(pass, list(pass, args, size), args[0].column);
  };

/** A directive that takes a count of items, and then a value if the items are to be filled. */
const reserveOrFill =
  (size: number, minArguments: number): Directive =>
  (pass, command) => {
    const [count, ...fill] = argumentsOf(command, minArguments, 2);
    const data = fill.length > 0 ? list(pass, fill, size) : { length: size };
    emit(pass, repeated(pass, data, countOf(pass, count), count.column), count.column);
  };

const align: Directive = (pass, command) => {
  const [boundary, ...fill] = argumentsOf(command, 1, 2);
  const step = pass.numberWithin(boundary, 1, pass.output.space, 'a boundary') ?? 1;
  const data = fill.length > 0 ? list(pass, fill, 1) : { length: 1 };
  if (data.length !== 1) throw new LineError('syntax', fill[0].column, 'ALIGN fills with one byte');
  emit(pass, repeated(pass, data, (step - (pass.here % step)) % step, boundary.column), boundary.column);
};

const SIZES = { B: 1, W: 2, P: 3, D: 4, L: 4 };

export const DATA_DIRECTIVES: Readonly<Record<string, Directive>> = {
  ...Object.fromEntries(
    Object.entries(SIZES).flatMap(([letter, size]) => [
      [`D${letter}`, values(size)],
      [`DF${letter}`, reserveOrFill(size, 2)],
      [`DS${letter}`, reserveOrFill(size, 1)],
    ]),
  ),
  DQ: values(8),
  DEFB: values(1),
  DEFM: values(1),
  DEFW: values(2),
  DEFS: reserveOrFill(1, 1),
  DS: reserveOrFill(1, 1),
  ALIGN: align,
};
