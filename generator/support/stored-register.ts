// The objects in a stub's `regs`, through which a peripheral's behaviour reads and sets the fields of its own
// registers. Nearly every hook uses them, so each accessor is small enough for V8 to inline, with a constant mask.
import type { FieldLayout, RegisterLayout } from './chip-description.js';
import { decodeField, encodeField, extract, maskOf, storageOf, type FieldValue } from './fields.js';

/** A register as its own peripheral sees it: every field can be read and set, with no side effect. */
export type StoredRegister<Fields> = Fields & {
  /** The whole stored byte. */
  byte: number;
  /** The register's name, address and fields. */
  readonly layout: RegisterLayout;
  /** A field's bits as a number. */
  codeOf(field: keyof Fields): number;
  /** The number that a field's present value stands for; undefined for a reserved code. */
  quantityOf(field: keyof Fields): number | undefined;
} & Omit<OtherBytes<Fields>, keyof Fields>;

/** A field that has the name of this method takes its place. */
interface OtherBytes<Fields> {
  /** The values that the fields have in this byte, such as the `previous` of a write hook. */
  fieldsIn(byte: number): Readonly<Fields>;
}

/** What the accessors of a register's fields need. */
interface Storage {
  /** A view of the register's one byte among the stored values of all registers. No field's name has a `$`. */
  readonly $byte: { 0: number };
  readonly layout: RegisterLayout;
}

type Getter = (this: Storage) => FieldValue | undefined;
type Setter = (this: Storage, value: FieldValue) => void;

const flagGetter = (mask: number): Getter =>
  function () {
    return (this.$byte[0] & mask) !== 0;
  };

const numberGetter = (mask: number, shift: number): Getter =>
  function () {
    return (this.$byte[0] & mask) >> shift;
  };

const nameGetter = (mask: number, shift: number, values: readonly FieldValue[]): Getter =>
  function () {
    return values[(this.$byte[0] & mask) >> shift];
  };

function getterFor(field: FieldLayout): Getter {
  const mask = maskOf(field);
  if (!field.values) return field.width === 1 ? flagGetter(mask) : numberGetter(mask, field.shift);
  const values: FieldValue[] = [];
  for (let code = 0; code < 1 << field.width; code++) values.push(code);
  for (const { code } of field.values) values[code] = decodeField(field, code);
  return nameGetter(mask, field.shift, values);
}

const setterFor = (name: string, mask: number, shift: number): Setter =>
  function (value) {
    const { $byte } = this;
    const fits = typeof value === 'boolean' || (typeof value === 'number' && (value & (mask >> shift)) === value);
    const code = fits ? Number(value) : encodeField(this.layout.fields[name] as FieldLayout, value);
    $byte[0] = ($byte[0] & ~mask) | (code << shift);
  };

type RegisterClass = new (registers: Uint8Array, layout: RegisterLayout) => object;

/** A field's quantity for each value of its register. */
function quantitiesOf(field: FieldLayout): (number | undefined)[] {
  const byCode: (number | undefined)[] = [];
  for (const { code, quantity } of field.values ?? []) byCode[code] = quantity;
  const mask = maskOf(field);
  const byByte: (number | undefined)[] = [];
  for (let byte = 0; byte <= 0xff; byte++) byByte.push(byCode[(byte & mask) >> field.shift]);
  return byByte;
}

function decodeAll(fields: RegisterLayout['fields'], byte: number): Readonly<Record<string, FieldValue>> {
  const values: Record<string, FieldValue> = {};
  for (const [name, field] of Object.entries(fields)) values[name] = decodeField(field, extract(byte, field));
  return Object.freeze(values);
}

function createClass({ fields }: RegisterLayout): RegisterClass {
  // These two are filled on first use.
  const quantities: Record<string, readonly (number | undefined)[]> = {};
  const decoded: Readonly<Record<string, FieldValue>>[] = [];

  class Register implements Storage {
    readonly $byte: Storage['$byte'];

    constructor(
      registers: Uint8Array,
      readonly layout: RegisterLayout,
    ) {
      const index = storageOf(layout);
      this.$byte = registers.subarray(index, index + 1) as Uint8Array & Storage['$byte'];
    }

    get byte(): number {
      return this.$byte[0];
    }

    set byte(value: number) {
      this.$byte[0] = value;
    }

    codeOf(name: string): number {
      return extract(this.$byte[0], fields[name] as FieldLayout);
    }

    quantityOf(name: string): number | undefined {
      return (quantities[name] ??= quantitiesOf(fields[name] as FieldLayout))[this.$byte[0]];
    }

    fieldsIn(byte: number): object {
      return (decoded[byte] ??= decodeAll(fields, byte));
    }
  }

  for (const [name, field] of Object.entries(fields)) {
    const set = setterFor(name, maskOf(field), field.shift);
    Object.defineProperty(Register.prototype, name, { get: getterFor(field), set });
  }
  return Register;
}

/** All that a register's class depends on. The same register of twin peripherals has the same shape. */
function shapeOf({ fields }: RegisterLayout): string {
  let shape = '';
  for (const name in fields) {
    const { shift, width, values } = fields[name] as FieldLayout;
    shape += `${name} ${shift} ${width} ${values ? JSON.stringify(values) : ''};`;
  }
  return shape;
}

// All machines share the classes, so creating a machine defines no properties. Twin peripherals share them too, so a
// hook meets only one class for each of its registers, which V8 optimises best.
const classesByLayout = new WeakMap<RegisterLayout, RegisterClass>();
const classesByShape = new Map<string, RegisterClass>();

function classFor(layout: RegisterLayout): RegisterClass {
  const shape = shapeOf(layout);
  const Register = classesByShape.get(shape) ?? createClass(layout);
  classesByShape.set(shape, Register);
  classesByLayout.set(layout, Register);
  return Register;
}

export function storedRegister(registers: Uint8Array, layout: RegisterLayout): object {
  const Register = classesByLayout.get(layout) ?? classFor(layout);
  // Assigning to a misspelt field is then an error.
  return Object.preventExtensions(new Register(registers, layout));
}
