// SCOUT, the pin that gives out the system clock or fs (section 3.3.3 of the TMP91FY42's and the TMP91C815's data
// sheets). The level is computed from the clock's count, so the edges need events only while the pin is watched.
import type { Clock, ClockEvent, Signal, SignalSource } from '../../../generated/support/services.js';
import type { ClockGeneratorView } from './clock-generator-state.js';

export class ClockOutput implements SignalSource {
  private readonly system: Clock;
  private readonly low: Clock;
  private readonly edge: ClockEvent;

  constructor(
    private readonly owner: ClockGeneratorView,
    private readonly signal: Signal,
  ) {
    const { services } = owner;
    this.system = services.clock('system');
    this.low = services.clock('low');
    this.edge = services.clocks.createEvent('clockOutput', () => this.update());
    for (const clock of [this.system, this.low]) clock.onGated(() => this.update());
    signal.drivenBy(this);
  }

  /** Call it when the choice of clock, or a clock's rate, has changed. */
  update(): void {
    if (this.signal.watched) this.refresh();
    this.watchedChanged();
  }

  refresh(): void {
    this.signal.set(this.clock.running && this.halfPeriod().index % 2 === 0 ? 1 : 0);
  }

  watchedChanged(): void {
    this.edge.scheduleAt(this.signal.watched ? this.nextChange() : Infinity);
  }

  nextChange(): number {
    return this.clock.running ? this.halfPeriod().end : Infinity;
  }

  private get clock(): Clock {
    return this.owner.regs.SYSCR2.SCOSEL ? this.system : this.low;
  }

  /** The present half period of the output: its number within the clock's tick, and the cycle at which it ends. */
  private halfPeriod(): { index: number; end: number } {
    const { clock, owner } = this;
    const periods = clock === this.system ? (owner.constants.outputPeriodsPerState ?? 1) : 1;
    const { ticks } = clock;
    const start = clock.cycleOf(ticks);
    const length = (clock.cycleOf(ticks + 1) - start) / (2 * periods);
    const index = Math.floor((owner.services.clocks.now - start) / length);
    return { index, end: start + (index + 1) * length };
  }
}
