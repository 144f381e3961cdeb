// What the handwritten runtime requires of a spec, in the form that behaviour-lock.json stores. The runtime may depend
// on names and shapes, but never on an address, a bit position, an opcode or a reset value.
import type { ResolvedCpu } from '../cpu/resolve-cpu.js';
import type { CpuDescription } from '../support/cpu-description.js';
import type { Field, Kind, Register, Variant } from '../model.js';
import type { Form, OperandForm } from '../support/encoding.js';
import { byKey } from '../collections.js';
import { applyPatch, patchBetween } from './merge-patch.js';

export type ByName<Value> = Readonly<Record<string, Value>>;

export interface Requirement {
  /** The behaviour works without this member. */
  readonly optional?: boolean;
  /** A user added this member to the spec, and no code named it when the lock was written. */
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
  /** The quantity of each named value, or null if the behaviour uses only the value's name. */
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
  /** The file that implements the kind, if the kind is built in. */
  readonly file?: string;
  /** Only a kind that says `builtIn` gets this behaviour. So a user's own kind may have the same name. */
  readonly builtIn?: boolean;
  readonly instances?: Kind['spec']['instances'];
  readonly interrupts: ByName<Requirement>;
  readonly signals: ByName<Requirement>;
  readonly constants: ByName<ConstantRequirements>;
  readonly registers: ByName<RegisterRequirements>;
  /** How each feature changes the requirements, as a JSON merge patch. */
  readonly features?: ByName<object>;
}

export interface FormRequirements {
  /** The kind of each operand, with its width where that differs from the form's size. */
  readonly operands: string;
  readonly sizes: readonly number[];
  readonly flags: string;
  /** The members of `States` that the form's state count uses, such as `base` and `notTaken`. */
  readonly states: readonly string[];
}

export interface CpuRequirements {
  readonly addressBits: number;
  readonly vectorSize: number;
  readonly maskWidth: number;
  /** The size of each register, in bytes. */
  readonly registers: ByName<number>;
  readonly controlRegisters: ByName<number>;
  readonly conditions: readonly string[];
  /** The forms of each operation, by the name of the instruction file and then by the operation's name. */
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

export const requirementsOfVariant = (kind: Variant): KindRequirements => ({
  builtIn: kind.spec.builtIn || undefined,
  instances: kind.spec.instances,
  interrupts: byKey(kind.interrupts, () => ({})),
  signals: byKey(kind.signals, () => ({})),
  constants: byKey(kind.constants, (constant) => ({ min: constant.min, max: constant.max, ...optionalFlag(constant) })),
  registers: byKey(kind.registers, requirementsOfRegister),
});

/** Everything in a kind that its behaviour may depend on. */
export function requirementsOfKind(kind: Kind): KindRequirements {
  const plain = requirementsOfVariant(kind);
  const patches = kind.withEachFeature.map(
    (variant) => [variant.features[0], patchBetween(plain, requirementsOfVariant(variant))] as const,
  );
  return patches.length > 0 ? { ...plain, features: Object.fromEntries(patches) } : plain;
}

/** What the behaviour requires of a peripheral that has these features. A feature that it does not know needs nothing. */
export const requirementsWith = (
  { features: patches = {}, ...plain }: KindRequirements,
  features: readonly string[],
): KindRequirements =>
  features.reduce<KindRequirements>((required, name) => applyPatch(required, patches[name] ?? {}), plain);

/**
 * Names an operand's kind for the lock. An operation assumes that an operand has the form's size, so the name includes
 * any other width.
 */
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
      // A signed or a wider number would set bits above the byte or word that the operation works on.
      return (size === 1 || size === 2) && (signed || bits > size * 8) ? name : 'immediate';
    }
    default:
      return operand.kind;
  }
}

/** One entry for each group of the form's sizes in which the operands have the same kinds. */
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
