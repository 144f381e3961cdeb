// Parses the notation of the CPU's spec, which follows the manual's tables: operands such as `(R+d8)`, encodings such
// as `C8+R`, and state counts such as `7n+1`.
import type { Size } from '../support/cpu-description.js';
import type {
  AddressForm,
  FixedRegister,
  NumberField,
  OperandForm,
  Piece,
  Range,
  RegisterField,
} from '../support/encoding.js';
import type { States } from '../support/instruction.js';
import { didYouMean } from '../../common/suggest.js';

/** A mistake in one member of a row. The code that reads the row catches it and reports it at that member. */
export class NotationError extends Error {
  constructor(
    readonly code: string,
    readonly member: string,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export interface OperandContext {
  /** Whether the operand is in an addressing mode, where `r` is a field. In a form, `r` is the prefix's register. */
  readonly inMode: boolean;
  readonly registers: ReadonlyMap<string, Size>;
}

const NUMBER_BITS: Readonly<Record<string, number>> = {
  '#3': 3,
  '#4': 4,
  '#8': 8,
  '#16': 16,
  '#24': 24,
  d8: 8,
  d16: 16,
};

function numberField(name: string): NumberField | undefined {
  if (name === '#') return { type: 'number', name };
  if (!Object.hasOwn(NUMBER_BITS, name)) return undefined;
  return { type: 'number', name, bits: NUMBER_BITS[name], ...(name.startsWith('d') && { signed: true }) };
}

function fixedRegister(name: string, { registers }: OperandContext): FixedRegister {
  if (registers.has(name)) return { type: 'fixed', name };
  if (!/^[A-Z][A-Z0-9]*'?$/.test(name)) throw new NotationError('bad-operand', 'syntax', `"${name}" is no operand`);
  throw new NotationError(
    'unknown-register',
    'syntax',
    `there is no register ${name}`,
    didYouMean(name, registers.keys()),
  );
}

function parseAddress(text: string, context: OperandContext): AddressForm {
  const base = (name: string): RegisterField | FixedRegister => {
    if (name === 'R' || name === 'r') return { type: name === 'R' ? 'short' : 'code', name, size: 4 };
    return fixedRegister(name, context);
  };
  const step = context.inMode ? { step: { type: 'step', name: 's' } as const } : {};
  const absolute = numberField(text);
  if (absolute) return { kind: 'absolute', number: absolute };
  if (text.startsWith('-')) return { kind: 'predecrement', base: base(text.slice(1)), ...step };
  if (text.endsWith('+')) return { kind: 'postincrement', base: base(text.slice(0, -1)), ...step };
  if (text.endsWith('-')) return { kind: 'postdecrement', base: base(text.slice(0, -1)), ...step };
  const [, name, offset] = /^(.+?)\+(.+)$/.exec(text) ?? [];
  if (!offset) return { kind: 'indirect', base: base(text) };
  if (offset === 'r8' || offset === 'r16') {
    return { kind: 'indexed', base: base(name), index: { type: 'code', name: offset, size: offset === 'r8' ? 1 : 2 } };
  }
  const number = numberField(offset);
  if (!number) throw new NotationError('bad-operand', 'syntax', `"${offset}" is no displacement or index`);
  return { kind: 'indirect', base: base(name), number };
}

export function parseOperand(notation: string, context: OperandContext): OperandForm {
  if (notation === 'r' && context.inMode) return { notation, kind: 'register', register: { type: 'code', name: 'r' } };
  switch (notation) {
    case 'r':
      return { notation, kind: 'prefix', as: 'register' };
    case 'rr':
      return { notation, kind: 'prefix', as: 'wide' };
    case '(mem)':
      return { notation, kind: 'prefix', as: 'memory' };
    case 'mem':
      return { notation, kind: 'prefix', as: 'address' };
    case 'R':
      return { notation, kind: 'register', register: { type: 'short', name: 'R' } };
    case 'RR':
      return { notation, kind: 'register', register: { type: 'short', name: 'RR', wide: true } };
    case 'cc':
      return { notation, kind: 'condition', field: { type: 'condition', name: 'cc' } };
    case 'cr':
      return { notation, kind: 'control', field: { type: 'control', name: 'cr' } };
    case 'F':
    case "F'":
    case 'SR':
      return { notation, kind: 'status', name: notation };
  }
  if (/^\(.+\)$/.test(notation))
    return { notation, kind: 'memory', address: parseAddress(notation.slice(1, -1), context) };
  const [, origin, last = notation] = /^\$\+(\d|len)\+(d\d+)$/.exec(notation) ?? [];
  const number = numberField(last);
  if (!number) return { notation, kind: 'register', register: fixedRegister(notation, context) };
  if (!origin) return { notation, kind: 'immediate', number };
  return { notation, kind: 'target', number, origin: origin === 'len' ? 'end' : Number(origin) };
}

export interface SizeBits {
  /** The number that `+z` adds to an opcode. */
  readonly z?: number;
  /** The two bits that replace `zz` in a bit pattern. */
  readonly zz?: string;
}

/** The fields that fit into a byte beside fixed bits. */
const SMALL_FIELDS: Readonly<Record<string, number>> = { R: 0x07, RR: 0x07, '#3': 0x07, '#4': 0x0f, cc: 0x0f };
const BYTE_FIELDS = ['r', 'r8', 'r16', 'cr'];

const badEncoding = (message: string, hint?: string): NotationError =>
  new NotationError('bad-encoding', 'encoding', message, hint);

function parseSum(token: string, [base, ...terms]: string[], { z }: SizeBits): Piece {
  let value = parseInt(base, 16);
  let mask = 0xff;
  const fields: Record<string, number> = {};
  for (const term of terms) {
    if (term === 'z') {
      if (z === undefined)
        throw new NotationError('unreachable-form', 'sizes', 'z has no value for one of these sizes');
      if (value & z) throw badEncoding(`${base} already has the bit that z adds`);
      value |= z;
    } else if (Object.hasOwn(SMALL_FIELDS, term)) {
      if (SMALL_FIELDS[term] & (value | ~mask)) throw badEncoding(`in ${token}, the bits of ${term} are not free`);
      fields[term] = SMALL_FIELDS[term];
      mask &= ~fields[term];
    } else throw badEncoding(`"${term}" cannot be added to a byte`, `use z, ${Object.keys(SMALL_FIELDS).join(', ')}`);
  }
  return { mask, value, ...(mask !== 0xff && { fields }) };
}

function parseBits(token: string, { zz }: SizeBits): Piece {
  const fields: Record<string, number> = {};
  let [mask, value] = [0, 0];
  [...(zz ? token.replace('zz', zz) : token)].forEach((letter, index) => {
    const bit = 0x80 >> index;
    if (letter === '0' || letter === '1') mask |= bit;
    else if (letter !== 'x') fields[letter] = (fields[letter] ?? 0) | bit;
    if (letter === '1') value |= bit;
  });
  return { mask, value, ...(Object.keys(fields).length > 0 && { fields }) };
}

/** `#-2` is `#` with a bias of 2. */
export const BIASED_NUMBER = /^#-(\d+)$/;

export function parsePiece(token: string, sizeBits: SizeBits): Piece {
  if (token === 'xx') return {};
  if (/^[0-9A-F]{2}(\+|$)/.test(token)) return parseSum(token, token.split('+'), sizeBits);
  if (Object.hasOwn(SMALL_FIELDS, token)) return parseSum(token, ['00', token], sizeBits);
  if (BYTE_FIELDS.includes(token)) return { fields: { [token]: 0xff } };
  if (token === '#' || BIASED_NUMBER.test(token)) return { bytes: 'size', fields: { '#': 0xffffffff } };
  const bits = numberField(token)?.bits;
  if (bits) return { ...(bits > 8 && { bytes: bits / 8 }), fields: { [token]: 2 ** bits - 1 } };
  if (/^[01A-Za-z?-]{8}$/.test(token)) return parseBits(token, sizeBits);
  throw badEncoding(
    `"${token}" is no byte, bit pattern or field`,
    'a byte is two upper-case hex digits, a pattern eight bits',
  );
}

export function parseRange(text: string): Range {
  const [min, max] = text.split('..').map(Number);
  return [min, max];
}

export function parseStates(text: string): States {
  const [, first, second] = /^(\d+)\D*(\d+)?$/.exec(text)?.map(Number) ?? [];
  if (/^\d+$/.test(text)) return { base: first };
  if (/^\d+\/\d+$/.test(text)) return { base: first, notTaken: second };
  if (/^\d+n\+\d+$/.test(text)) return { base: second, perItem: first };
  if (/^\d+\+n\/[1-9]\d*$/.test(text)) return { base: first, shiftsPerState: second };
  throw new NotationError('bad-states', 'states', `"${text}" is no state count`, 'write it like 4, 7/4, 7n+1 or 3+n/4');
}
