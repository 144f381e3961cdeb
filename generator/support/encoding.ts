import type { Size } from './cpu-registers.js';
import type { States, StatusOperand } from './instruction.js';

/** A byte of an encoding, or a wider little-endian number. Bits that are neither fixed nor a field are ignored. */
export interface Piece {
  /** 1 unless given; `size` is the operand size. */
  readonly bytes?: number | 'size';
  /** Mask of the fixed bits, and their values. */
  readonly mask?: number;
  readonly value?: number;
  /** Each field's mask, by name. A field's bits keep their weight: they are masked, never shifted. */
  readonly fields?: Readonly<Record<string, number>>;
}

export interface RegisterField {
  /** A 3-bit code or a full one. */
  readonly type: 'short' | 'code';
  readonly name: string;
  /** The operand size unless given. */
  readonly size?: Size;
  /** The code names the lower half of the register that is meant. */
  readonly wide?: boolean;
}

export type Range = readonly [min: number, max: number];

export interface NumberField {
  readonly type: 'number';
  readonly name: string;
  /** Those of the operand size unless given. */
  readonly bits?: number;
  readonly signed?: boolean;
  /** The values that are allowed. One too large for the field is stored without its top bit: 8 as 0. */
  readonly range?: Range;
  /** The field holds the number less this. */
  readonly bias?: number;
  /** Programs must give a power of two in this range; the CPU runs whatever the field holds. */
  readonly powerOfTwo?: Range;
}

export interface TableField {
  readonly type: 'condition' | 'control' | 'step';
  readonly name: string;
}

export type Field = RegisterField | NumberField | TableField;

/** A register that the form names itself, as in `PUSH A`. */
export interface FixedRegister {
  readonly type: 'fixed';
  readonly name: string;
}

export type AddressForm =
  | { readonly kind: 'absolute'; readonly number: NumberField }
  | { readonly kind: 'indirect'; readonly base: RegisterField | FixedRegister; readonly number?: NumberField }
  | { readonly kind: 'indexed'; readonly base: RegisterField | FixedRegister; readonly index: RegisterField }
  | {
      readonly kind: 'predecrement' | 'postincrement' | 'postdecrement';
      readonly base: RegisterField | FixedRegister;
      /** The operand size unless there is a field. */
      readonly step?: TableField;
    };

/** An operand whose fields are in the same encoding. */
export type OwnOperandForm = { readonly notation: string } & (
  | { readonly kind: 'register'; readonly register: RegisterField | FixedRegister }
  | { readonly kind: 'memory'; readonly address: AddressForm }
  | { readonly kind: 'immediate'; readonly number: NumberField }
  | {
      readonly kind: 'target';
      readonly number: NumberField;
      /** A relative target counts from this many bytes into the instruction, or from its end. */
      readonly origin?: number | 'end';
    }
  | { readonly kind: 'condition' | 'control'; readonly field: TableField }
  | { readonly kind: 'status'; readonly name: StatusOperand['name'] }
);

/** The operand that the prefix holds, and how the form uses it. */
export interface PrefixOperandForm {
  readonly notation: string;
  readonly kind: 'prefix';
  readonly as: 'register' | 'wide' | 'memory' | 'address';
}

export type OperandForm = OwnOperandForm | PrefixOperandForm;

/** One way to encode a prefix. */
export interface Mode {
  readonly prefix: string;
  /** 0 if the opcode gives the size. */
  readonly size: Size | 0;
  readonly operand: OwnOperandForm;
  readonly encoding: readonly Piece[];
  /** Added to the form's. */
  readonly states: number;
}

/** A row of the manual's instruction list. */
export interface Form {
  readonly operation: string;
  /** The mnemonic of the word size, where it is not the operation's name. */
  readonly wordMnemonic?: string;
  readonly operands: readonly OperandForm[];
  /** Leading operands that a program may leave out, as it would write them. */
  readonly default?: string;
  /** `[0]` for an unsized form. */
  readonly sizes: readonly (Size | 0)[];
  readonly prefix?: string;
  /** What follows the prefix. */
  readonly encoding: readonly Piece[];
  /** One rule each for S, Z, H, V, N and C. */
  readonly flags: string;
  /** For each of `sizes`. */
  readonly states: readonly States[];
}

export const bytesOfPiece = ({ bytes = 1 }: Piece, size: number): number => (bytes === 'size' ? size : bytes);

export const bitsOfNumber = ({ bits }: NumberField, size: number): number => bits ?? size * 8;

export const mnemonicOf = (form: Form, size: number): string =>
  size === 2 ? (form.wordMnemonic ?? form.operation) : form.operation;

export const servesForm = (mode: Mode, form: Form, size: number): boolean =>
  mode.prefix === form.prefix && (mode.size === 0 || mode.size === size);

export function fieldsOf(operand: OperandForm): Field[] {
  const parts: unknown[] = Object.values(operand.kind === 'memory' ? operand.address : operand);
  return parts
    .filter((part): part is Field | FixedRegister => typeof part === 'object')
    .filter((part) => part.type !== 'fixed');
}

export function statesWithPrefix(states: States, mode: Mode | undefined): States {
  if (!mode?.states) return states;
  const notTaken = states.notTaken === undefined ? {} : { notTaken: states.notTaken + mode.states };
  return { ...states, base: states.base + mode.states, ...notTaken };
}
