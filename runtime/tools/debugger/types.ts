// The debugger's public types. They have a file of their own so that users' type checkers do not load the internals.
import type { StopReason } from '../../machine/stop-reason.js';

/** The accesses that a watchpoint stops at. `access` means both reads and writes. */
export type AccessKind = 'read' | 'write' | 'access';

/** A breakpoint, a watchpoint or a catchpoint. */
export interface Breakpoint {
  /** The number by which commands such as `delete` refer to the breakpoint. */
  readonly id: number;
  /** Where or when the breakpoint stops, as the `breakpoints` command shows it. */
  readonly description: string;
  /** Set this to false to disable the breakpoint without deleting it. */
  enabled: boolean;
}

/** The options of a breakpoint or a catchpoint. */
export interface BreakOptions {
  /** The run stops only if this condition is true. Give an expression, or a function that has no side effect. */
  readonly condition?: string | (() => boolean);
}

/** The options of a watchpoint. If `on` or `length` is given, the target is taken as an address. */
export interface WatchOptions extends BreakOptions {
  /** The kind of access that stops the run. The default is 'write'. */
  readonly on?: AccessKind;
  /** The number of bytes to watch. The default is 1. */
  readonly length?: number;
}

/** Why the debugger has stopped. */
export interface DebugStop {
  /**
   * One of the machine's stop reasons, or: `arrived` if the step or run is complete, `start` if a reverse run has
   * reached the start of the history, `interrupted` if the user has stopped the run.
   */
  readonly reason: StopReason | 'arrived' | 'start' | 'interrupted';
  /** The breakpoints that were hit. */
  readonly hits: readonly {
    /** The breakpoint, watchpoint or catchpoint. */
    readonly breakpoint: Breakpoint;
    /** What happened, such as the value that was written and the instruction that wrote it. */
    readonly message: string;
  }[];
}

/** A write to memory or to a register, as `lastWrite` finds it. */
export interface Write {
  /** The program counter at the write. It points to the writing instruction, unless an interrupt or micro DMA wrote. */
  readonly pc: number;
  /** The chip time of the write, in seconds since power-on. */
  readonly seconds: number;
  /** The number of instructions that were executed before the write. */
  readonly instructions: number;
  /** What was written, by what and when, as the `who` command prints it. */
  readonly message: string;
}

/** A call or an interrupt that has not returned. */
export interface Caller {
  /** The address of the call instruction, or of the instruction before which the interrupt was taken. */
  readonly address: number;
  /** The value of XSP just after the call or the interrupt's entry. */
  readonly stackPointer: number;
  /** The interrupt's name. Undefined for a call. */
  readonly interrupt?: string;
  /** True if the call is older than the replayed part of the run, and was guessed from the contents of the stack. */
  readonly guessed: boolean;
}
