// The objects in a stub's `regs`, through which a peripheral's behaviour reads and sets the fields of its own
// registers.
import type { FieldLayout, RegisterLayout } from './chip-description.js';
import { decodeField, encodeField, maskOf, storageOf, type FieldValue } from './fields.js';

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
};

/** Converts between one field's bits and its values. It caches the values, since behaviour reads fields very often. */
class FieldTable {
  readonly shift: number;
  readonly mask: number;
  private readonly values: FieldValue[] = [];
  private readonly quantities: (number | undefined)[] = [];

  constructor(private readonly field: FieldLayout) {
    this.shift = field.shift;
    this.mask = maskOf(field);
    for (const { code, quantity } of field.values ?? []) this.quantities[code] = quantity;
  }

  codeIn(byte: number): number {
    return (byte & this.mask) >> this.shift;
  }

  valueIn(byte: number): FieldValue {
    const code = this.codeIn(byte);
    return (this.values[code] ??= decodeField(this.field, code));
  }

  quantityIn(byte: number): number | undefined {
    return this.quantities[this.codeIn(byte)];
  }

  placed(value: FieldValue): number {
    return (typeof value === 'boolean' ? Number(value) : encodeField(this.field, value)) << this.shift;
  }
}

type RegisterClass = new (registers: Uint8Array) => object;

function classFor(layout: RegisterLayout): RegisterClass {
  const index = storageOf(layout);
  const tables = new Map(Object.entries(layout.fields).map(([name, field]) => [name, new FieldTable(field)]));

  class Register {
    readonly layout = layout;

    constructor(readonly registers: Uint8Array) {}

    get byte(): number {
      return this.registers[index] ?? 0;
    }

    set byte(value: number) {
      this.registers[index] = value;
    }

    codeOf(field: string): number {
      return (tables.get(field) as FieldTable).codeIn(this.registers[index] ?? 0);
    }

    quantityOf(field: string): number | undefined {
      return (tables.get(field) as FieldTable).quantityIn(this.registers[index] ?? 0);
    }
  }

  for (const [name, table] of tables) {
    Object.defineProperty(Register.prototype, name, {
      get(this: Register): FieldValue {
        return table.valueIn(this.registers[index] ?? 0);
      },
      set(this: Register, value: FieldValue): void {
        const { registers } = this;
        registers[index] = ((registers[index] ?? 0) & ~table.mask) | table.placed(value);
      },
    });
  }
  return Register;
}

// Each layout gets one class, which all machines share. Creating a machine then defines no properties.
const classes = new WeakMap<RegisterLayout, RegisterClass>();

export function storedRegister(registers: Uint8Array, layout: RegisterLayout): object {
  let Register = classes.get(layout);
  if (!Register) classes.set(layout, (Register = classFor(layout)));
  // Assigning to a misspelt field is then an error.
  return Object.preventExtensions(new Register(registers));
}
