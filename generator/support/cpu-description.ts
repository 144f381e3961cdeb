// The types of the plain data that describes a CPU. The decoder, the assembler and the emulator all work from this
// data.
import type { ControlRegister, CpuRegister, FlagName, Size } from './cpu-registers.js';
import type { Form, Mode } from './encoding.js';

export type { ControlRegister, CpuRegister, FlagName, FlagRule, Size } from './cpu-registers.js';

/** A run of neighbouring bits. */
export interface BitRange {
  /** The position of the lowest bit. */
  readonly shift: number;
  /** The number of bits. */
  readonly width: number;
}

/** A condition of a jump, a call or a return. */
export interface Condition {
  /** The condition's name, such as `NZ`. */
  readonly name: string;
  /** The value of the `cc` field that selects it. */
  readonly code: number;
  /** Other names for the same condition. */
  readonly aliases: readonly string[];
}

/** A CPU: its registers, its instruction set and its timing. */
export interface CpuDescription {
  /** The name of the CPU core. */
  readonly name: string;
  /** The width of an address. */
  readonly addressBits: number;
  /** The number of register banks. */
  readonly banks: number;
  /** The 32-bit registers of one bank, in slot order. */
  readonly bankedRegisters: readonly string[];
  /** The 32-bit registers that follow the banks, in slot order. */
  readonly dedicatedRegisters: readonly string[];
  /** Every byte, word and long register that an instruction can name. */
  readonly registers: readonly CpuRegister[];
  /** For each size, the names of the registers that a 3-bit field selects. */
  readonly shortRegisters: Readonly<Record<Size, readonly string[]>>;
  /** The registers that only LDC reaches. */
  readonly controlRegisters: readonly ControlRegister[];
  /** The conditions that a `cc` field selects. */
  readonly conditions: readonly Condition[];
  /** The amount by which `(-r)` and `(r+)` change the register, for each value of their step field. */
  readonly steps: readonly number[];
  /** The addressing modes: every way to encode a prefix. */
  readonly modes: readonly Mode[];
  /** Every form of every instruction. */
  readonly forms: readonly Form[];
  /** The layout of the status register, SR. */
  readonly status: {
    /** Each flag's bit position in SR. */
    readonly flags: Readonly<Record<FlagName, number>>;
    /** The bits of the interrupt mask. */
    readonly IFF: BitRange;
    /** The bits of the register bank number. It includes only those that can change. */
    readonly RFP: BitRange;
    /** The mask of the bits that always read 1. */
    readonly fixedOnes: number;
    /** The mask of the bits in `fixedOnes` that software must also write as 1. */
    readonly mustWriteOne?: number;
  };
  /** How the CPU traps on bytes that are no instruction. */
  readonly undefinedCodes?: {
    /** The one-byte codes whose trap pushes the code's own address, and not the address after it. */
    readonly stackOwnAddress: readonly number[];
  };
  /** The values of registers after a reset. */
  readonly reset: {
    /** The interrupt mask. */
    readonly IFF: number;
    /** The register bank number. */
    readonly RFP: number;
    /** The stack pointer. */
    readonly XSP: number;
  };
  /** The vector table. */
  readonly vectors: {
    /** The table's address. */
    readonly base: number;
    /** The size of one vector in bytes. */
    readonly entrySize: number;
    /** The offset of the reset vector from `base`. */
    readonly reset: number;
    /** The offset from `base` of the vector for an undefined instruction. */
    readonly undefinedInstruction: number;
  };
  /** The times that do not belong to one instruction form. */
  readonly timing: {
    /** The number of periods of the clock fFPH in one state. */
    readonly clocksPerState: number;
    /** The states that one bus cycle takes, without wait states. */
    readonly busCycle: number;
    /** The states that accepting an interrupt takes. */
    readonly interruptEntry: number;
    /** The states that the trap on an undefined instruction takes. */
    readonly undefinedInstruction: number;
    /** The states that one micro DMA transfer takes, for each size and for counter mode. */
    readonly microDma: Readonly<Record<'byte' | 'word' | 'long' | 'counter', number>>;
  };
}
