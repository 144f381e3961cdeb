import type { GatedClock } from './gated-clock.js';
import type { Scheduler } from './scheduler.js';

/** Stops and starts many clocks at once. Standby does that at every HALT, and most of them have nothing to move. */
export class Gate {
  open = true;
  /** Oscillator cycles for which it had been shut when it last opened. */
  missed = 0;
  pendingEvents = 0;
  private clocks: GatedClock[] = [];
  /** Those that have an `onGated`. */
  private listening: GatedClock[] = [];
  private shutAt = 0;

  constructor(private readonly scheduler: Scheduler) {}

  /** The oscillator cycles that it has let through. */
  get passed(): number {
    return (this.open ? this.scheduler.now : this.shutAt) - this.missed;
  }

  /** Call it again if the clock gets an `onGated`. */
  add(clock: GatedClock): void {
    this.remove(clock);
    this.clocks.push(clock);
    if (clock.onGated) this.listening.push(clock);
  }

  remove(clock: GatedClock): void {
    this.clocks = this.clocks.filter((other) => other !== clock);
    this.listening = this.listening.filter((other) => other !== clock);
  }

  set(open: boolean): void {
    if (open === this.open) return;
    if (open) this.missed += this.scheduler.now - this.shutAt;
    else this.shutAt = this.scheduler.now;
    this.open = open;
    const { clocks, listening } = this;
    if (this.pendingEvents > 0) for (const clock of clocks) clock.reschedule();
    for (let index = 0; index < listening.length; index++) listening[index].onGated?.(open);
  }
}
