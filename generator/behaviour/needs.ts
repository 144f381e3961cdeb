// What handwritten behaviour can depend on: names and shapes, but no address, bit position, opcode or reset value.
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import type { Field, Kind, Register } from '../model.js';
import type { Form } from '../support/encoding.js';

export type ByName<Value> = Readonly<Record<string, Value>>;

export interface Need {
  /** The behaviour works without it. */
  readonly optional?: boolean;
}

export interface FieldNeeds extends Need {
  readonly width: number;
  readonly selfClearing?: boolean;
  readonly addressLines?: boolean;
  /** Each named value's quantity, or null if the behaviour knows it by its name alone. */
  readonly values?: ByName<number | null>;
  /** How many codes are reserved. */
  readonly reserved?: number;
}

export interface RegisterNeeds extends Need {
  readonly access: Register['access'];
  readonly separateWrite?: boolean;
  readonly fields: ByName<FieldNeeds>;
}

export interface KindNeeds {
  /** The file of its behaviour, if that is ours. */
  readonly file?: string;
  readonly instances?: Kind['spec']['instances'];
  readonly interrupts: ByName<Need>;
  readonly signals: ByName<Need>;
  readonly constants: ByName<Need>;
  readonly registers: ByName<RegisterNeeds>;
}

export interface FormNeeds {
  /** The kinds of its operands. */
  readonly operands: string;
  readonly sizes: readonly number[];
  readonly flags: string;
  /** The terms of its state count. */
  readonly states: readonly string[];
}

export interface CpuNeeds {
  readonly addressBits: number;
  readonly vectorSize: number;
  readonly maskWidth: number;
  /** Sizes in bytes. */
  readonly registers: ByName<number>;
  readonly controlRegisters: ByName<number>;
  readonly conditions: readonly string[];
  /** By the name of their file. */
  readonly operations: ByName<ByName<readonly FormNeeds[]>>;
}

const byKey = <Member extends { key: string }, Value>(
  members: readonly Member[],
  needsOf: (member: Member) => Value,
): ByName<Value> => Object.fromEntries(members.map((member) => [member.key, needsOf(member)]));

const need = ({ optional }: Need): Need => (optional ? { optional } : {});

const needsOfField = (field: Field): FieldNeeds => ({
  width: field.width,
  selfClearing: field.selfClearing,
  addressLines: field.addressLines && true,
  values: field.values && Object.fromEntries(field.values.map(({ name, quantity = null }) => [name, quantity])),
  reserved: field.reserved?.length,
  ...need(field),
});

const needsOfRegister = (register: Register): RegisterNeeds => ({
  access: register.access,
  separateWrite: register.separateWrite,
  ...need(register),
  fields: byKey(register.fields, needsOfField),
});

/** What a behaviour that is written for this kind may depend on. */
export const needsOfKind = (kind: Kind): KindNeeds => ({
  instances: kind.spec.instances,
  interrupts: byKey(kind.interrupts, () => ({})),
  signals: byKey(kind.signals, () => ({})),
  constants: byKey(kind.constants, need),
  registers: byKey(kind.registers, needsOfRegister),
});

export const needsOfForm = ({ operands, sizes, flags, states }: Form): FormNeeds => ({
  operands: operands
    .map((operand) => (operand.kind === 'prefix' ? operand.as : operand.kind).replace('wide', 'register'))
    .join(),
  sizes,
  flags,
  states: [...new Set(states.flatMap((count) => Object.keys(count)))],
});

const distinct = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

const sizesOf = (registers: readonly { name: string; size: number }[]): ByName<number> =>
  Object.fromEntries(registers.map(({ name, size }) => [name, size]));

export function needsOfCpu({ description, groups }: ResolvedCpu): CpuNeeds {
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
        Object.fromEntries(group.operations.map(({ name, forms }) => [name, distinct(forms.map(needsOfForm))])),
      ]),
    ),
  };
}
