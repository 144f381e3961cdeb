// The types of a decoded instruction and its operands: what the decoder returns.
import type { ControlRegister, CpuRegister, FlagName, FlagRule, Size } from './cpu-registers.js';

/** How an operand's address is formed. `bytes` is the width of the number in the encoding, 0 if there is none. */
export type Address =
  | { readonly kind: 'absolute'; readonly value: number; readonly bytes: number }
  | { readonly kind: 'indirect'; readonly base: CpuRegister; readonly displacement: number; readonly bytes: number }
  | { readonly kind: 'indexed'; readonly base: CpuRegister; readonly index: CpuRegister }
  | {
      /** Only the block instructions, whose step is the operand size, have `postdecrement`. */
      readonly kind: 'predecrement' | 'postincrement' | 'postdecrement';
      readonly base: CpuRegister;
      readonly step: number;
    };

/** A register. For `RR` and `rr` in the manual's notation, it is the register of twice the operand size. */
export interface RegisterOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'register';
  /** The register that the instruction selects. */
  readonly register: CpuRegister;
}

/** The value that is stored at an address. */
export interface MemoryOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'memory';
  /** How the address is formed. */
  readonly address: Address;
}

/** An address that is used as a value, as in LDA, JP and CALL. */
export interface AddressOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'address';
  /** How the address is formed. */
  readonly address: Address;
}

/** A number in the instruction. */
export interface ImmediateOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'immediate';
  /** The number as a programmer writes it, and not as it is encoded: a count of 8 is 8, although it is stored as 0. */
  readonly value: number;
  /** The number's width in the encoding. It is 0 for bit numbers, counts and others that take less than a byte. */
  readonly bytes: number;
}

/** The target of a jump or a call. */
export interface TargetOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'target';
  /** The target's address. For a relative target it is not yet wrapped to the address space. */
  readonly value: number;
  /** Whether the encoding holds a displacement and not the address itself. */
  readonly relative: boolean;
  /** The width of the displacement or address in the encoding. */
  readonly bytes: number;
}

/** The condition of a jump, a call or a return. */
export interface ConditionOperand<Name extends string = string> {
  /** Tells this operand from the other kinds. */
  readonly kind: 'condition';
  /** The condition's name, such as `NZ`. */
  readonly name: Name;
}

/** The control register of an LDC instruction. */
export interface ControlOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'control';
  /** The control register that the instruction selects. */
  readonly register: ControlRegister;
}

/** The status register, its flags, or the alternate flags. */
export interface StatusOperand {
  /** Tells this operand from the other kinds. */
  readonly kind: 'status';
  /** Which of the three is meant. */
  readonly name: 'F' | "F'" | 'SR';
}

/** Any operand of a decoded instruction. */
export type Operand =
  | RegisterOperand
  | MemoryOperand
  | AddressOperand
  | ImmediateOperand
  | TargetOperand
  | ConditionOperand
  | ControlOperand
  | StatusOperand;

/** The number of states that an instruction takes, as the manual gives it for one operand size. */
export interface States {
  /** The fixed part: 7 in `7/4`, 1 in `7n+1`, and 3 in `3+n/4`. */
  readonly base: number;
  /** The count if the condition is false: 4 in `7/4`. */
  readonly notTaken?: number;
  /** The count for each repeat: 7 in `7n+1`. */
  readonly perItem?: number;
  /** The number of bits shifted in one state: 4 in `3+n/4`. */
  readonly shiftsPerState?: number;
}

/** A decoded instruction. */
export interface Decoded<Operation extends string = string, Operands extends readonly Operand[] = readonly Operand[]> {
  /** The mnemonic without a size suffix: `LD` for LDW too. */
  readonly operation: Operation;
  /** The mnemonic as a disassembler prints it, such as `LDW`. */
  readonly mnemonic: string;
  /** The operand size in bytes, or 0 if the form has no size. In MUL and DIV it is the size of the source. */
  readonly size: Size | 0;
  /** Every operand of the form, in the manual's order. The condition T (always) is included. */
  readonly operands: Operands;
  /** The address of the instruction's first byte. */
  readonly address: number;
  /** The instruction's length in bytes. */
  readonly length: number;
  /** What the instruction does to each flag. */
  readonly flags: Readonly<Record<FlagName, FlagRule>>;
  /** The instruction's state count, with what its addressing mode adds. */
  readonly states: States;
}

/** Bytes that are no instruction. */
export interface Undefined {
  /** Always undefined, which tells this type from `Decoded`. */
  readonly operation: undefined;
  /** The address of the first byte. */
  readonly address: number;
  /** The number of bytes up to and including the first invalid one. */
  readonly length: number;
  /** The value of the byte at `address`. */
  readonly firstByte: number;
}

/** Gives the byte at an address. The address is not wrapped to the address space. */
export type Fetch = (address: number) => number;

/**
 * Decodes the instruction at an address. It fetches each byte once, in order, and fetches nothing after the
 * instruction's last byte or the first invalid byte.
 */
export type Decoder<Instruction extends Decoded = Decoded> = (fetch: Fetch, address: number) => Instruction | Undefined;
