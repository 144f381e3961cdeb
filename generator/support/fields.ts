// Reads and writes the bit fields of a peripheral's registers, and converts between codes and named values.
import type { FieldLayout, FieldReference, RegisterLayout } from './chip-description.js';
import type { BitRange } from './cpu-description.js';

/** A field's value: its name if it has one, and otherwise a boolean for one bit and a number for several. */
export type FieldValue = string | boolean | number;

export const maskOf = ({ shift, width }: BitRange): number => ((1 << width) - 1) << shift;

export const extract = (bits: number, range: BitRange): number => (bits & maskOf(range)) >>> range.shift;

export const insert = (bits: number, range: BitRange, code: number): number =>
  (bits & ~maskOf(range)) | ((code << range.shift) & maskOf(range));

/** A register's index among the stored values. */
export const storageOf = ({ address, storage = address }: RegisterLayout): number => storage;

// These two do not call `extract` and `insert`, which are slow because they meet fields of many object shapes.

export const readField = (registers: Uint8Array, { address, shift, width }: FieldReference): number =>
  ((registers[address] ?? 0) >> shift) & ((1 << width) - 1);

export function writeField(registers: Uint8Array, { address, shift, width }: FieldReference, code: number): void {
  const mask = ((1 << width) - 1) << shift;
  registers[address] = ((registers[address] ?? 0) & ~mask) | ((code << shift) & mask);
}

/** Converts a field's code to its value. A code that has no name stays a number. */
export function decodeField(field: FieldLayout, code: number): FieldValue {
  if (field.values) return field.values.find((value) => value.code === code)?.name ?? code;
  return field.width === 1 ? code === 1 : code;
}

/** Converts a field's value to its code. Undefined if the field cannot have this value. */
export function codeOf(field: FieldLayout, value: unknown): number | undefined {
  if (typeof value === 'string') return field.values?.find(({ name }) => name === value)?.code;
  const code = typeof value === 'number' || typeof value === 'boolean' ? Number(value) : NaN;
  return Number.isInteger(code) && code >= 0 && code < 2 ** field.width ? code : undefined;
}

export function choicesOf({ values, width }: FieldLayout): string {
  const names = values?.map(({ name }) => name) ?? (width === 1 ? ['true', 'false'] : []);
  return `${names.length > 0 ? `${names.join(', ')}, or ` : ''}0 to ${2 ** width - 1}`;
}

export function encodeField(field: FieldLayout, value: FieldValue): number {
  const code = codeOf(field, value);
  if (code === undefined)
    throw new RangeError(`${field.name} cannot be ${String(value)}; it takes ${choicesOf(field)}`);
  return code;
}

/** A register's access rules, as masks. */
export interface RegisterMasks {
  /** The bits that a write replaces. */
  readonly replaced: number;
  /** The bits that a write can set but not clear. */
  readonly setOnly: number;
  /** The bits that a read takes from the stored value. */
  readonly readable: number;
  /** The bits that always read 1. */
  readonly readOnes: number;
  /** The bits that a read clears. */
  readonly clearedOnRead: number;
}

/** Every new machine asks for the masks of every register. */
const knownMasks = new WeakMap<RegisterLayout, RegisterMasks>();

export function masksOf(register: RegisterLayout): RegisterMasks {
  let masks = knownMasks.get(register);
  if (!masks) knownMasks.set(register, (masks = computeMasks(register)));
  return masks;
}

/** Whether the field is a status that the hardware stores, so that no write may replace its bits. */
export const needsOwnStorage = ({ access, readsAs }: Pick<FieldLayout, 'access' | 'readsAs'>): boolean =>
  access === 'read-only' && readsAs === undefined;

function computeMasks(register: RegisterLayout): RegisterMasks {
  const masks = { replaced: 0, setOnly: 0, readable: 0, readOnes: 0, clearedOnRead: 0 };
  let readOnly = 0;
  for (const field of Object.values(register.fields)) {
    const mask = maskOf(field);
    if (needsOwnStorage(field)) readOnly |= mask;
    if (field.access !== 'read-only' && !register.separateWrite) {
      masks[field.selfClearing ? 'setOnly' : 'replaced'] |= mask;
    }
    if (field.readsAs !== undefined) masks.readOnes |= field.readsAs << field.shift;
    else if (field.access !== 'write-only') masks.readable |= mask;
    if (field.clearedOnRead) masks.clearedOnRead |= mask;
  }
  // A write-only field may share bits with a read-only one. A write to those bits is not stored; only the hook sees it.
  masks.replaced &= ~readOnly;
  return masks;
}
