// The CPU, for peripherals that are part of its workings, and for diagnostics that look at the running code.
import type { Decoded, Undefined } from '../instruction.js';

/** One of the registers that LDC reaches. */
export interface ControlRegisterAccess {
  /** The register's unsigned value. Bits that the register lacks are dropped. */
  value: number;
}

/** High-level emulation (HLE) of code that the emulator has no image of, such as a boot ROM. */
export interface HleHook {
  /** Whether the hook stands in for the code at this address. The answer is cached, so it must not depend on state. */
  covers(address: number): boolean;
  /** The CPU has reached a covered address. Hold the CPU or set PC and return true, or return false to run the bytes. */
  takeOver(address: number): boolean;
}

/** The CPU. */
export interface CpuService {
  /** True during a run. When it is false, a register access comes from the host program and not from firmware. */
  readonly running: boolean;
  /** In a register's hook, the address of the instruction that makes the access. Otherwise that of the next one. */
  readonly pc: number;
  /** Whether a HALT is waiting for an interrupt. */
  readonly halted: boolean;
  /** The number of interrupt handlers that have been entered and not left. */
  readonly nesting: number;
  /** Whether the CPU has run an instruction since power-on. */
  readonly hasStarted: boolean;
  /** Decodes the instruction at this address, with no side effect. */
  instructionAt(address: number): Decoded | Undefined;
  /** Reads a register, such as `XSP` or `SR`. Call it between instructions: in an event's handler, not in a hook. */
  get(name: string): number;
  /** Sets a register, such as `XSP` or `PC`. Call it between instructions: in an event's handler, not in a hook. */
  set(name: string, value: number): void;
  /** Fast access to a control register, such as `DMAC0`. Use its value between instructions. */
  controlRegister(name: string): ControlRegisterAccess;
  /** Call it while constructing. */
  addHleHook(hook: HleHook): void;
}
