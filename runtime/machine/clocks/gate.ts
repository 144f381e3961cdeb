import type { Scheduler } from './scheduler.js';

/** A clock, as its gate sees it. */
interface GateOutput {
  readonly gateListeners: readonly ((running: boolean) => void)[];
  notifyGated(running: boolean): void;
  reschedule(): void;
}

/** A clock gate. It stops and starts many clocks in one step, which keeps each HALT cheap. */
export class Gate {
  open = true;
  /** The total of oscillator cycles for which the gate was closed, up to the time when it last opened. */
  closedCycles = 0;
  /** The number of pending events on all clocks behind this gate. */
  pendingEvents = 0;
  private clocks: GateOutput[] = [];
  /** The clocks that have gate listeners. */
  private listening: GateOutput[] = [];
  private closedAt = 0;

  constructor(private readonly scheduler: Scheduler) {}

  /** The total of oscillator cycles for which the gate has been open. */
  get openCycles(): number {
    return (this.open ? this.scheduler.now : this.closedAt) - this.closedCycles;
  }

  /** Puts a clock behind this gate. Call it again when the clock gets a gate listener. */
  add(clock: GateOutput): void {
    this.remove(clock);
    this.clocks.push(clock);
    if (clock.gateListeners.length > 0) this.listening.push(clock);
  }

  remove(clock: GateOutput): void {
    this.clocks = this.clocks.filter((other) => other !== clock);
    this.listening = this.listening.filter((other) => other !== clock);
  }

  set(open: boolean): void {
    if (open === this.open) return;
    if (open) this.closedCycles += this.scheduler.now - this.closedAt;
    else this.closedAt = this.scheduler.now;
    this.open = open;
    const { clocks, listening } = this;
    if (this.pendingEvents > 0) for (const clock of clocks) clock.reschedule();
    for (let index = 0; index < listening.length; index++) listening[index].notifyGated(open);
  }
}
