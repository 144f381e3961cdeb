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

/** For `RR` and `rr` this is the double-width register. */
export interface RegisterOperand {
  readonly kind: 'register';
  readonly register: CpuRegister;
}

/** What is stored at an address. */
export interface MemoryOperand {
  readonly kind: 'memory';
  readonly address: Address;
}

/** The address itself, as in LDA, JP and CALL. */
export interface AddressOperand {
  readonly kind: 'address';
  readonly address: Address;
}

/** The number as a programmer writes it: a count of 8 or 16 rather than 0, a modulus, a signed displacement. */
export interface ImmediateOperand {
  readonly kind: 'immediate';
  readonly value: number;
  /** Width in the encoding; 0 for bit numbers, counts and other small numbers. */
  readonly bytes: number;
}

/** A relative or absolute target, resolved. A relative one is not yet wrapped to the address space. */
export interface TargetOperand {
  readonly kind: 'target';
  readonly value: number;
  readonly relative: boolean;
  readonly bytes: number;
}

export interface ConditionOperand<Name extends string = string> {
  readonly kind: 'condition';
  readonly name: Name;
}

export interface ControlOperand {
  readonly kind: 'control';
  readonly register: ControlRegister;
}

export interface StatusOperand {
  readonly kind: 'status';
  readonly name: 'F' | "F'" | 'SR';
}

export type Operand =
  | RegisterOperand
  | MemoryOperand
  | AddressOperand
  | ImmediateOperand
  | TargetOperand
  | ConditionOperand
  | ControlOperand
  | StatusOperand;

/** The manual's state count for one size, with what the prefix adds. */
export interface States {
  /** The plain figure: `a` of `a/b`, 1 of `7n+1`, 3 of `3+n/4`. */
  readonly base: number;
  /** `b` of `a/b`. */
  readonly notTaken?: number;
  /** 7 of `7n+1`. */
  readonly perItem?: number;
  /** 4 of `3+n/4`. */
  readonly shiftsPerState?: number;
}

export interface Decoded<Operation extends string = string, Operands extends readonly Operand[] = readonly Operand[]> {
  /** The mnemonic without a size suffix: `LD` for LDW too. */
  readonly operation: Operation;
  /** As printed. */
  readonly mnemonic: string;
  /** The operand size (of the source, in MUL and DIV); 0 for an unsized form. */
  readonly size: Size | 0;
  /** Every operand of the form, in the manual's order; a condition of T is there too. */
  readonly operands: Operands;
  readonly address: number;
  readonly length: number;
  readonly flags: Readonly<Record<FlagName, FlagRule>>;
  readonly states: States;
}

/** Bytes that are no instruction. */
export interface Undefined {
  readonly operation: undefined;
  readonly address: number;
  /** Counted through the offending byte. */
  readonly length: number;
  readonly firstByte: number;
}

/** Gives the byte at an address. The address is not wrapped to the address space. */
export type Fetch = (address: number) => number;

/** Fetches each byte once, in order, and none beyond the instruction or the offending byte. */
export type Decoder<Instruction extends Decoded = Decoded> = (fetch: Fetch, address: number) => Instruction | Undefined;
