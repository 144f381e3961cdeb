// What the main loop (sequencer.ts) is doing. This is separate from the loop, so that the components which the loop
// calls can read it without importing the loop.
import type { InterruptDescription } from '../../generated/support/chip-description.js';
import { Slot, YIELD_FOR_EVENT } from '../cpu/layout.js';

export class RunState {
  /** False between runs, when the machine is at an instruction boundary. */
  running = false;
  /** True until the power-on reset has ended, and during each later reset. */
  resetting = true;
  /** True while a snapshot is being restored. Nothing that happens then is an event on the chip. */
  restoring = false;
  /**
   * What the CPU is using the bus for: to run instructions, or to enter the handler of this interrupt. Undefined at all
   * other times.
   */
  cpuActivity: 'instructions' | InterruptDescription | undefined = undefined;
  /** The reasons for which the CPU stands still while time goes on, such as RESET or WAIT. */
  readonly holds = new Set<string>();

  constructor(private readonly slots: Int32Array) {}

  hold(reason: string, held: boolean): void {
    if (held) this.holds.add(reason);
    else this.holds.delete(reason);
  }

  /** Makes the engine return to the main loop after the present instruction, because what comes next has changed. */
  exitEngine(): void {
    this.slots[Slot.yield] = 1;
  }

  /** Tells the engine that its timeslice no longer ends at the next event. */
  onNextEventMoved(): void {
    this.slots[Slot.yield] |= YIELD_FOR_EVENT;
  }
}
