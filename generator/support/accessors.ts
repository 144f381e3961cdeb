// Typed access to a register from a test or a script, as in `machine.sfr.WDMOD.read()`. Each register's generated type
// combines the interfaces here that its access mode allows.
import { isByte, isObject } from '../../common/arguments/checks.js';
import { refuse } from '../../common/arguments/refuse.js';
import type { FieldLayout, RegisterLayout } from './chip-description.js';
import { choicesOf, codeOf, decodeField, extract, insert, type FieldValue } from './fields.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';

/** What every register has, whatever its access mode. */
export interface PeekableRegister {
  /** The register's address. */
  readonly address: number;
  /** Returns the register's value, write-only bits included, with no side effect. */
  peek(): number;
}

/** A register that software can read. */
export interface ReadableRegister<Fields> extends PeekableRegister {
  /** Reads the register as the CPU would, side effects included, and returns its readable fields. */
  read(): Fields;
  /** Reads the register as the CPU would, side effects included, and returns the byte. */
  readByte(): number;
}

/** A register that software can write. */
export interface WritableRegister<Fields> extends PeekableRegister {
  /** Writes a byte or some fields, as the CPU would. Fields that are left out get their reset values. */
  write(value: number | Partial<Fields>): void;
}

/** A register that software can read and write, and that allows read-modify-write. */
export interface ModifiableRegister<ReadFields, WriteFields>
  extends ReadableRegister<ReadFields>, WritableRegister<WriteFields> {
  /** Writes these fields, as the CPU would. The other fields keep their present values. */
  modify(fields: Partial<WriteFields>): void;
}

/** Where accessors send their reads and writes. */
export interface RegisterBus {
  /** Reads a byte as the CPU would. */
  read(address: number): number;
  /** Writes a byte as the CPU would. */
  write(address: number, value: number): void;
  /** Reads a byte with no side effect. */
  peek(address: number): number;
}

type FieldValues = Record<string, FieldValue>;

/** Makes an accessor with every method. The chip's generated type shows only the methods that the register allows. */
export function createAccessor(layout: RegisterLayout, bus: RegisterBus): ModifiableRegister<FieldValues, FieldValues> {
  const { address } = layout;
  const fields = Object.values(layout.fields);
  const readable = fields.filter(({ access }) => access !== 'write-only');
  const writable = fields.filter(({ access }) => access !== 'read-only');

  function writableField(name: string): FieldLayout {
    const field = writable.find((candidate) => candidate.name === name);
    if (field) return field;
    const names = writable.map((candidate) => candidate.name);
    const isReadOnly = fields.some((candidate) => candidate.name === name);
    const advice = isReadOnly ? 'it is read-only' : (didYouMean(name, names) ?? `it has ${names.join(', ') || 'none'}`);
    throw new InputError(`${layout.name} has no writable field ${name}; ${advice}`);
  }

  function withFields(byte: number, values: Partial<FieldValues>): number {
    for (const name of Object.keys(values)) {
      const value = values[name];
      const field = writableField(name);
      if (value === undefined) continue;
      const code = codeOf(field, value);
      if (code === undefined) refuse(`${layout.name}.${name}`, choicesOf(field), value, suggestValue(field, value));
      byte = insert(byte, field, code);
    }
    return byte;
  }

  const accessor: ModifiableRegister<FieldValues, FieldValues> = {
    address,
    peek: () => bus.peek(address),
    readByte: () => bus.read(address),
    read(name?: unknown): FieldValues {
      if (typeof name === 'string') throw new InputError(`${layout.name}.read gives all fields; use read().${name}`);
      const byte = bus.read(address);
      const values: FieldValues = {};
      for (const field of readable) values[field.name] = decodeField(field, extract(byte, field));
      return values;
    },
    write(value): void {
      if (isByte(value)) return bus.write(address, value as number);
      if (!isObject(value)) refuse(`${layout.name}.write: the value`, 'a byte, or an object of fields', value);
      bus.write(address, withFields(layout.reset, value));
    },
    modify(values): void {
      if (!isObject(values)) refuse(`${layout.name}.modify: the value`, 'an object of fields', values);
      bus.write(address, withFields(bus.peek(address), values));
    },
  };
  // Fields are not members of the accessor. Throw on `register.FIELD`, since an assignment would silently do nothing.
  for (const name of ['value', ...fields.map((field) => field.name)]) {
    const explain = (): never => {
      const uses = name === 'value' ? 'readByte() or write(byte)' : `read().${name} or modify({ ${name}: value })`;
      throw new InputError(`${layout.name} has no member ${name}; use ${uses}`);
    };
    if (!(name in accessor)) Object.defineProperty(accessor, name, { get: explain, set: explain });
  }
  return accessor;
}

const suggestValue = ({ values = [] }: FieldLayout, value: unknown): string | undefined =>
  typeof value === 'string'
    ? didYouMean(
        value,
        values.map(({ name }) => name),
      )
    : undefined;
