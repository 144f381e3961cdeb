import type { ControlRegister, CpuRegister, FlagName, Size } from './cpu-registers.js';
import type { Form, Mode } from './encoding.js';

export type { ControlRegister, CpuRegister, FlagName, FlagRule, Size } from './cpu-registers.js';

export interface BitRange {
  /** Position of the lowest bit. */
  readonly shift: number;
  readonly width: number;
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
