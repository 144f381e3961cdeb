import type { Form, Mode } from './encoding.js';

/** An operand's size in bytes. */
export type Size = 1 | 2 | 4;

export type FlagName = 'S' | 'Z' | 'H' | 'V' | 'N' | 'C';

/** `-` kept, `0` and `1` forced, `*` from the operation, `V` overflow, `P` parity, `X` undefined. */
export type FlagRule = '-' | '0' | '1' | '*' | 'V' | 'P' | 'X';

export interface BitRange {
  /** Position of the lowest bit. */
  readonly shift: number;
  readonly width: number;
}

/** A byte, word or long of the register file. */
export interface CpuRegister {
  readonly name: string;
  /** The full register code. */
  readonly code: number;
  readonly size: Size;
  readonly bank: 'fixed' | 'current' | 'previous';
  /**
   * The 32-bit register that holds it. The file is every bank in turn, then the dedicated registers;
   * a `fixed` register counts from the start of the file, the others from the start of their bank.
   */
  readonly slot: number;
  /** Position of its lowest bit in that register. */
  readonly shift: number;
}

/** A register that only LDC reaches. */
export interface ControlRegister {
  readonly name: string;
  readonly code: number;
  readonly size: Size;
  /** Set by the decoder if the CPU lists no register with this code and size. The name is then the code. */
  readonly unassigned?: boolean;
}

export interface Condition {
  readonly name: string;
  readonly code: number;
  readonly aliases: readonly string[];
}

export interface CpuDescription {
  readonly name: string;
  readonly addressBits: number;
  readonly banks: number;
  /** The 32-bit registers of one bank, in slot order. */
  readonly bankedRegisters: readonly string[];
  /** The 32-bit registers that follow the banks, in slot order. */
  readonly dedicatedRegisters: readonly string[];
  readonly registers: readonly CpuRegister[];
  /** For each size, the names of the registers that a 3-bit field selects. */
  readonly shortRegisters: Readonly<Record<Size, readonly string[]>>;
  readonly controlRegisters: readonly ControlRegister[];
  readonly conditions: readonly Condition[];
  /** What `(-r)` and `(r+)` step by, for each value of their field. */
  readonly steps: readonly number[];
  readonly modes: readonly Mode[];
  readonly forms: readonly Form[];
  readonly status: {
    /** Each flag's bit position in SR. */
    readonly flags: Readonly<Record<FlagName, number>>;
    readonly IFF: BitRange;
    /** Only the bits that can change. */
    readonly RFP: BitRange;
    /** Mask of the bits that always read 1. */
    readonly fixedOnes: number;
    /** Mask of those among them that must also be written as 1. */
    readonly mustWriteOne?: number;
  };
  readonly undefinedCodes?: {
    /** The one-byte codes whose trap stacks their own address, and not the one after. */
    readonly stackOwnAddress: readonly number[];
  };
  readonly reset: { readonly IFF: number; readonly RFP: number; readonly XSP: number };
  readonly vectors: {
    readonly base: number;
    readonly entrySize: number;
    /** Offsets from `base`. */
    readonly reset: number;
    readonly undefinedInstruction: number;
  };
  readonly timing: {
    /** Periods of fFPH in one state. */
    readonly clocksPerState: number;
    /** The rest are in states. */
    readonly busCycle: number;
    readonly interruptEntry: number;
    readonly undefinedInstruction: number;
    readonly microDma: Readonly<Record<'byte' | 'word' | 'long' | 'counter', number>>;
  };
}
