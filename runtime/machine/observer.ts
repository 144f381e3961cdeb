// The hooks through which traces, the profiler and the debugger follow the CPU. Add an observer with
// `Sequencer.observe`.
import type { InterruptDescription } from '../../generated/support/chip-description.js';
import type { AccessListener } from '../memory/bus.js';
import type { WatchedRange } from '../memory/watch-protection.js';
import type { Site } from '../cpu/site.js';

/** The only accesses and interrupts that an observer must see. */
interface Watch {
  readonly ranges: readonly WatchedRange[];
  /** Whether it needs every interrupt entry, and not only one that touches a range. */
  readonly interrupts?: boolean;
}

/** While any observer without a `watch` is attached, the interpreter runs one instruction at a time. */
export interface Observer {
  /**
   * Lets the engine run at full speed. The hooks are then called for whatever touches the watch, and may be left out
   * for the rest. `afterWatchedInstruction` may be called in place of `beforeInstruction` and `afterInstruction`.
   */
  readonly watch?: Watch | undefined;
  /** True if the observer models hardware. It then stays attached while the debugger replays history. */
  readonly isHardware?: boolean;
  /** Called between instructions, interrupt entries and DMA transfers, and after each event during a HALT. */
  atBoundary?(): void;
  /** Called before an instruction. If this hook stops the run, the instruction does not start. */
  beforeInstruction?(): void;
  /** Called after an instruction, and after each iteration of a repeat instruction such as LDIR. */
  afterInstruction?(site: Site, states: number): void;
  /** Called after the instruction at `address`, or one iteration of it, has touched the `watch` of any observer. */
  afterWatchedInstruction?(address: number): void;
  /** Called when the CPU has entered a handler. `from` is the address that the handler will return to. */
  afterInterrupt?(interrupt: InterruptDescription, states: number, from: number): void;
  /** Called when micro DMA has moved one item. */
  afterTransfer?(channel: number, states: number): void;
  afterReset?(): void;
  /** Called for each data access, before the `after` hook of the instruction, interrupt or transfer that made it. */
  onAccess?: AccessListener;
}
