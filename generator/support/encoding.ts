// The types that describe how instructions and addressing modes are encoded. The decoder reads bytes by them, and the
// assembler writes bytes by them.
import type { Size } from './cpu-registers.js';
import type { States, StatusOperand } from './instruction.js';

/** A byte of an encoding, or a wider little-endian number. Bits that are neither fixed nor a field are ignored. */
export interface Piece {
  /** The number of bytes; 1 by default. `size` means the operand size. */
  readonly bytes?: number | 'size';
  /** The mask of the fixed bits. */
  readonly mask?: number;
  /** The values of the fixed bits. */
  readonly value?: number;
  /** Each field's mask, by name. A field's value is the masked bits as they are; it is never shifted down. */
  readonly fields?: Readonly<Record<string, number>>;
}

/** A field of an encoding that selects a register. */
export interface RegisterField {
  /** `short` is a 3-bit register code, and `code` is a full, 8-bit one. */
  readonly type: 'short' | 'code';
  /** The field's name in the encoding, such as `R`. */
  readonly name: string;
  /** The register's size; the operand size by default. */
  readonly size?: Size;
  /** The code selects the lower half of the register that the instruction uses. */
  readonly wide?: boolean;
}

/** A range of numbers, with both ends included. */
export type Range = readonly [min: number, max: number];

/** A field of an encoding that holds a number: an immediate, an address or a displacement. */
export interface NumberField {
  /** Marks the field as a number. */
  readonly type: 'number';
  /** The field's name in the encoding, such as `#8` or `d16`. */
  readonly name: string;
  /** The number of bits; by default, as many as the operand size has. */
  readonly bits?: number;
  /** The number is in two's complement. */
  readonly signed?: boolean;
  /** The values that are allowed. A value that is too large for the field is stored without its top bit: 8 as 0. */
  readonly range?: Range;
  /** The field holds the number minus this bias. */
  readonly bias?: number;
  /** Programs must give a power of two in this range; the CPU runs whatever the field holds. */
  readonly powerOfTwo?: Range;
}

/** A field of an encoding whose value is looked up in a table of the `CpuDescription`. */
export interface TableField {
  /** Which table: `conditions`, `controlRegisters` or `steps`. */
  readonly type: 'condition' | 'control' | 'step';
  /** The field's name in the encoding, such as `cc`. */
  readonly name: string;
}

/** The bits of an encoding that belong to an operand. */
export type Field = RegisterField | NumberField | TableField;

/** A register that the form names itself, as in `PUSH A`. */
export interface FixedRegister {
  /** Marks the register as fixed: it has no bits in the encoding. */
  readonly type: 'fixed';
  /** The register's name. */
  readonly name: string;
}

/** How the fields of an encoding make the address of a memory operand. */
export type AddressForm =
  | { readonly kind: 'absolute'; readonly number: NumberField }
  | { readonly kind: 'indirect'; readonly base: RegisterField | FixedRegister; readonly number?: NumberField }
  | { readonly kind: 'indexed'; readonly base: RegisterField | FixedRegister; readonly index: RegisterField }
  | {
      readonly kind: 'predecrement' | 'postincrement' | 'postdecrement';
      readonly base: RegisterField | FixedRegister;
      /** The field that gives the step. Without one, the step is the operand size. */
      readonly step?: TableField;
    };

/** An operand whose fields are in the encoding of its own form or mode, and not in a prefix. */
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

/** An operand that is encoded in the instruction's prefix. */
export interface PrefixOperandForm {
  /** The operand as the manual writes it, such as `r` or `(mem)`. */
  readonly notation: string;
  /** Marks the operand as the prefix's. */
  readonly kind: 'prefix';
  /** How the form uses it: as a register, as the register of twice that width, as memory, or as an address. */
  readonly as: 'register' | 'wide' | 'memory' | 'address';
}

/** One operand of a form, before it is decoded. */
export type OperandForm = OwnOperandForm | PrefixOperandForm;

/** An addressing mode: one way to encode a prefix. */
export interface Mode {
  /** The name of the prefix, such as `src`. */
  readonly prefix: string;
  /** The operand size that the prefix selects, or 0 if the opcode gives the size. */
  readonly size: Size | 0;
  /** The register or memory operand that the prefix encodes. */
  readonly operand: OwnOperandForm;
  /** The bytes of the prefix. */
  readonly encoding: readonly Piece[];
  /** The states that this mode adds to those of the form. */
  readonly states: number;
}

/** One form of an instruction: a row of the manual's instruction list. */
export interface Form {
  /** The mnemonic without a size suffix, such as `LD`. */
  readonly operation: string;
  /** The mnemonic for the word size, such as `LDW`, if it differs from `operation`. */
  readonly wordMnemonic?: string;
  /** The operands, in the order in which a program writes them. */
  readonly operands: readonly OperandForm[];
  /** The source text of leading operands that a program may leave out. */
  readonly default?: string;
  /** The operand sizes that the form has, or `[0]` if it has no size. */
  readonly sizes: readonly (Size | 0)[];
  /** The name of the prefix that the instruction starts with, if it has one. */
  readonly prefix?: string;
  /** The bytes that follow the prefix. */
  readonly encoding: readonly Piece[];
  /** One `FlagRule` character each for S, Z, H, V, N and C. */
  readonly flags: string;
  /** The state count for each entry of `sizes`. */
  readonly states: readonly States[];
}

export const bytesOfPiece = ({ bytes = 1 }: Piece, size: number): number => (bytes === 'size' ? size : bytes);

export const bitsOfNumber = ({ bits }: NumberField, size: number): number => bits ?? size * 8;

export const mnemonicOf = (form: Form, size: number): string =>
  size === 2 ? (form.wordMnemonic ?? form.operation) : form.operation;

/** Whether the mode can be the prefix of this form in this size. */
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
