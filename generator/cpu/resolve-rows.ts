// Resolves one row of the CPU's spec into an addressing mode or into instruction forms. A mistake throws a
// `NotationError`.
import type { Size } from '../support/cpu-description.js';
import { fieldsOf, type Form, type Mode, type OperandForm, type Piece } from '../support/encoding.js';
import type { States } from '../support/instruction.js';
import { didYouMean } from '../../common/suggest.js';
import { type AddressingFile, type FormRow, type ModeRow, type SizeLetter, SIZES } from './cpu-files.js';
import { BIASED_NUMBER, NotationError, parseOperand, parsePiece, parseRange, parseStates } from './notation.js';

export interface RowContext {
  readonly addressing: AddressingFile;
  readonly registers: ReadonlyMap<string, Size>;
  readonly modes: readonly Mode[];
}

/** Checks that every field in the encoding belongs to one operand, and that every operand's fields are there. */
function checkFields(operands: readonly OperandForm[], encoding: readonly Piece[]): void {
  const wanted = operands.flatMap(fieldsOf).map(({ name }) => name);
  for (const name of encoding.flatMap(({ fields = {} }) => Object.keys(fields))) {
    if (!wanted.includes(name)) {
      const hint = 'make them 0 or 1, give them to an operand, or write x where the CPU ignores a bit';
      throw new NotationError('unclaimed-bits', 'encoding', `no operand uses the bits marked ${name}`, hint);
    }
    wanted.splice(wanted.indexOf(name), 1);
  }
  if (wanted.length > 0)
    throw new NotationError('missing-field', 'encoding', `the encoding has no place for ${wanted[0]}`);
  if (encoding.length === 0 || encoding[0].bytes !== undefined) {
    throw new NotationError('bad-encoding', 'encoding', 'an encoding needs an opcode byte before its numbers');
  }
}

export function resolveMode(
  row: ModeRow,
  prefix: string,
  size: Size | 0,
  zz: string,
  registers: RowContext['registers'],
): Mode {
  const operand = parseOperand(row.syntax, { inMode: true, registers });
  if (operand.kind !== 'register' && operand.kind !== 'memory') {
    throw new NotationError('bad-operand', 'syntax', 'a mode is a register, or an address in parentheses');
  }
  const encoding = row.encoding.split(' ').map((token) => parsePiece(token, { zz }));
  checkFields([operand], encoding);
  return { prefix, size, operand, encoding, states: row.states };
}

/** Applies the row's `range`, `powerOfTwo`, `target` and bias to its immediate operand. */
function refine(operands: readonly OperandForm[], row: FormRow, tokens: readonly string[]): OperandForm[] {
  const index = operands.findIndex(({ kind }) => kind === 'immediate');
  const operand = operands[index] as OperandForm | undefined;
  const bias = tokens.map((token) => BIASED_NUMBER.exec(token)?.[1]).find(Boolean);
  if (operand?.kind !== 'immediate') {
    const member = (['range', 'powerOfTwo', 'target'] as const).find((key) => row[key]);
    if (member) throw new NotationError('bad-range', member, `"${member}" is about a # operand, and there is none`);
    return [...operands];
  }
  const number = {
    ...operand.number,
    ...(row.range && { range: parseRange(row.range) }),
    ...(bias && { bias: Number(bias) }),
    ...(row.powerOfTwo && { powerOfTwo: parseRange(row.powerOfTwo) }),
  };
  if (number.range) {
    const [min, max] = number.range;
    const count = 2 ** (number.bits ?? Infinity);
    if (count > 16) throw new NotationError('bad-range', 'range', 'only #3 and #4 take a range');
    if (min > max || max > count || max - min >= count) {
      throw new NotationError('bad-range', 'range', `${number.name} cannot hold ${row.range}`);
    }
  }
  return operands.with(index, { ...operand, kind: row.target ? 'target' : 'immediate', number });
}

function checkPrefix(
  prefix: string | undefined,
  operands: readonly OperandForm[],
  sizes: Form['sizes'],
  context: RowContext,
): void {
  const users = operands.filter((operand) => operand.kind === 'prefix');
  if (prefix === undefined) {
    if (users.length > 0) throw new NotationError('missing-field', 'encoding', `${users[0].notation} needs a prefix`);
    return;
  }
  const known = Object.keys(context.addressing.prefixes);
  if (!known.includes(prefix)) {
    throw new NotationError('unknown-prefix', 'encoding', `there is no prefix {${prefix}}`, didYouMean(prefix, known));
  }
  if (users.length === 0) throw new NotationError('unclaimed-bits', 'encoding', `no operand uses {${prefix}}`);
  if (users.length > 1) throw new NotationError('missing-field', 'encoding', `{${prefix}} holds only one operand`);
  const modes = context.modes.filter((mode) => mode.prefix === prefix);
  const kind = users[0].as === 'register' || users[0].as === 'wide' ? 'register' : 'memory';
  if (modes.some(({ operand }) => operand.kind !== kind)) {
    throw new NotationError('bad-encoding', 'encoding', `{${prefix}} cannot hold ${users[0].notation}`);
  }
  if (modes.length > 0 && !sizes.every((size) => modes.some((mode) => mode.size === 0 || mode.size === size))) {
    throw new NotationError('unreachable-form', 'sizes', `{${prefix}} cannot express these sizes`);
  }
}

function checkSizes(operands: readonly OperandForm[], sizes: Form['sizes']): void {
  for (const operand of operands) {
    const fields = fieldsOf(operand);
    const wide = (operand.kind === 'prefix' && operand.as === 'wide') || fields.some((field) => 'wide' in field);
    if (wide && sizes.includes(4)) {
      throw new NotationError(
        'unreachable-form',
        'sizes',
        `no register is twice as wide as a long, as ${operand.notation} needs`,
      );
    }
    if (sizes.includes(0) && fields.some(({ name }) => name === '#')) {
      throw new NotationError('unreachable-form', 'sizes', '# takes the operand size, and this form has none');
    }
  }
}

function resolveStates(row: FormRow): States[] {
  if (!row.sizes) return [parseStates(row.states)];
  const cells = row.states.split('.');
  if (cells.length !== 3 || [...'BWL'].filter((_, index) => cells[index] !== '-').join('') !== row.sizes) {
    const message = `the states must be byte.word.long, with a figure for each of ${row.sizes} and - for the others`;
    throw new NotationError('bad-states', 'states', message);
  }
  return cells.filter((cell) => cell !== '-').map(parseStates);
}

/** Returns one form, or one form for each size if `+z` gives the sizes different opcodes. */
export function resolveForm(operation: string, flags: string, row: FormRow, context: RowContext): Form[] {
  const [mnemonic, operandList] = row.syntax.split(' ');
  if (![operation, `${operation}W`, `${operation}<W>`].includes(mnemonic)) {
    throw new NotationError(
      'bad-mnemonic',
      'syntax',
      `a form of ${operation} is written ${operation}, ${operation}W or ${operation}<W>`,
    );
  }
  const letters = [...(row.sizes ?? '')] as SizeLetter[];
  const sizes: Form['sizes'] = row.sizes ? letters.map((letter) => SIZES[letter]) : [0];
  const prefix = /^\{(.*?)\}/.exec(row.encoding)?.[1];
  const tokens = row.encoding.split(' ').slice(prefix === undefined ? 0 : 1);
  const parsed = (operandList?.split(',') ?? []).map((text) => parseOperand(text, { ...context, inMode: false }));
  const operands = refine(parsed, row, tokens);
  checkPrefix(prefix, operands, sizes, context);
  checkSizes(operands, sizes);
  const states = resolveStates(row);

  const form = (sizes: Form['sizes'], states: Form['states'], z?: number | string): Form => {
    const encoding = tokens.map((token) => parsePiece(token, { z: z === undefined ? z : Number(z) }));
    checkFields(operands, encoding);
    return {
      operation,
      ...(mnemonic !== operation && sizes.includes(2) && { wordMnemonic: `${operation}W` }),
      operands,
      ...(row.default && { default: row.default }),
      sizes,
      ...(prefix && { prefix }),
      encoding,
      flags: row.flags ?? flags,
      states,
    };
  };
  if (!row.encoding.includes('+z')) return [form(sizes, states)];
  return sizes.map((size, index) => form([size], [states[index]], context.addressing.z[letters[index]]));
}
