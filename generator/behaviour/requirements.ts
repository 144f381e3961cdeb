// What handwritten behaviour can depend on: names and shapes, but no address, bit position, opcode or reset value.
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import type { CpuDescription } from '../support/cpu-description.js';
import type { Field, Kind, Register } from '../model.js';
import type { Form, OperandForm } from '../support/encoding.js';
import { byKey } from '../collections.js';

export type ByName<Value> = Readonly<Record<string, Value>>;

export interface Requirement {
  /** The behaviour works without it. */
  readonly optional?: boolean;
  /** A user has added it, and no code named it then. */
  readonly unused?: boolean;
}

export interface ConstantRequirements extends Requirement {
  readonly min?: number;
  readonly max?: number;
}

export interface FieldRequirements extends Requirement {
  readonly width: number;
  readonly selfClearing?: boolean;
  readonly addressLines?: boolean;
  /** Each named value's quantity, or null if the behaviour knows it by its name alone. */
  readonly values?: ByName<number | null>;
  /** How many codes are reserved. */
  readonly reserved?: number;
}

export interface RegisterRequirements extends Requirement {
  readonly access: Register['access'];
  readonly separateWrite?: boolean;
  readonly fields: ByName<FieldRequirements>;
}

export interface KindRequirements {
  /** The file of its behaviour, if that is ours. */
  readonly file?: string;
  readonly instances?: Kind['spec']['instances'];
  readonly interrupts: ByName<Requirement>;
  readonly signals: ByName<Requirement>;
  readonly constants: ByName<ConstantRequirements>;
  readonly registers: ByName<RegisterRequirements>;
}

export interface FormRequirements {
  /** The kinds of its operands, each with its width where that is not the form's size. */
  readonly operands: string;
  readonly sizes: readonly number[];
  readonly flags: string;
  /** The terms of its state count. */
  readonly states: readonly string[];
}

export interface CpuRequirements {
  readonly addressBits: number;
  readonly vectorSize: number;
  readonly maskWidth: number;
  /** Sizes in bytes. */
  readonly registers: ByName<number>;
  readonly controlRegisters: ByName<number>;
  readonly conditions: readonly string[];
  /** By the name of their file. */
  readonly operations: ByName<ByName<readonly FormRequirements[]>>;
}

const optionalFlag = ({ optional }: Requirement): Requirement => (optional ? { optional } : {});

const requirementsOfField = (field: Field): FieldRequirements => ({
  width: field.width,
  selfClearing: field.selfClearing,
  addressLines: field.addressLines && true,
  values: field.values && Object.fromEntries(field.values.map(({ name, quantity = null }) => [name, quantity])),
  reserved: field.reserved?.length,
  ...optionalFlag(field),
});

const requirementsOfRegister = (register: Register): RegisterRequirements => ({
  access: register.access,
  separateWrite: register.separateWrite,
  ...optionalFlag(register),
  fields: byKey(register.fields, requirementsOfField),
});

/** What a behaviour that is written for this kind may depend on. */
export const requirementsOfKind = (kind: Kind): KindRequirements => ({
  instances: kind.spec.instances,
  interrupts: byKey(kind.interrupts, () => ({})),
  signals: byKey(kind.signals, () => ({})),
  constants: byKey(kind.constants, (constant) => ({ min: constant.min, max: constant.max, ...optionalFlag(constant) })),
  registers: byKey(kind.registers, requirementsOfRegister),
});

/** An operation takes it that an operand has the form's size, unless it was written for another width. */
function kindOf(operand: OperandForm, size: number, { registers }: CpuDescription): string {
  const register = (bytes = size): string => (bytes === size ? 'register' : `register${bytes * 8}`);
  switch (operand.kind) {
    case 'prefix':
      return operand.as === 'wide' ? register(size * 2) : operand.as;
    case 'register': {
      const field = operand.register;
      if (field.type === 'fixed') return register(registers.find(({ name }) => name === field.name)?.size);
      return register(field.wide ? size * 2 : field.size);
    }
    case 'immediate': {
      const { signed, bits = 0, name } = operand.number;
      // Either would set bits above a byte or a word.
      return (size === 1 || size === 2) && (signed || bits > size * 8) ? name : 'immediate';
    }
    default:
      return operand.kind;
  }
}

/** One entry for the sizes in which its operands are alike. */
export function requirementsOfForm({ operands, sizes, flags, states }: Form, cpu: CpuDescription): FormRequirements[] {
  const kindsIn = (size: number): string => operands.map((operand) => kindOf(operand, size, cpu)).join();
  return [...new Set(sizes.map(kindsIn))].map((kinds) => ({
    operands: kinds,
    sizes: sizes.filter((size) => kindsIn(size) === kinds),
    flags,
    states: [...new Set(states.flatMap((count) => Object.keys(count)))],
  }));
}

const distinct = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

const sizesOf = (registers: readonly { name: string; size: number }[]): ByName<number> =>
  Object.fromEntries(registers.map(({ name, size }) => [name, size]));

export function requirementsOfCpu({ description, groups }: ResolvedCpu): CpuRequirements {
  const { addressBits, vectors, status, banks, bankedRegisters, registers, controlRegisters, conditions } = description;
  const firstDedicated = banks * bankedRegisters.length;
  return {
    addressBits,
    vectorSize: vectors.entrySize,
    maskWidth: status.IFF.width,
    registers: sizesOf(registers.filter(({ bank, slot }) => bank === 'current' || slot >= firstDedicated)),
    controlRegisters: sizesOf(controlRegisters),
    conditions: conditions.map(({ name }) => name),
    operations: Object.fromEntries(
      groups.map((group) => [
        group.name,
        Object.fromEntries(
          group.operations.map(({ name, forms }) => [
            name,
            distinct(forms.flatMap((form) => requirementsOfForm(form, description))),
          ]),
        ),
      ]),
    ),
  };
}
