// A clock at a pin, such as SCOUT (section 3.3.3 of the TMP91FY42's and the TMP91C815's data sheets). The level is
// computed from the clock's count, so the edges need events only while the pin is watched.
import type { Clock, ClockEvent, ClockService, Signal, SignalSource } from '../../../generated/support/services.js';

/** The clock that an output gives out. */
interface Selection {
  readonly clock: Clock;
  readonly periodsPerTick: number;
}

export class ClockOutput implements SignalSource {
  private readonly edge: ClockEvent;

  /** `select` gives the present choice among `sources`, or undefined while the output is held low. */
  constructor(
    private readonly clocks: ClockService,
    private readonly signal: Signal,
    sources: readonly Clock[],
    private readonly select: () => Selection | undefined,
  ) {
    this.edge = clocks.createEvent('clockOutput', () => this.update());
    for (const clock of sources) clock.onGated(() => this.update());
    signal.drivenBy(this);
  }

  /** Call it when the choice of clock, or a clock's rate, has changed. */
  update(): void {
    if (this.signal.watched) this.refresh();
    this.watchedChanged();
  }

  refresh(): void {
    this.signal.set(this.halfPeriod().isHigh ? 1 : 0);
  }

  watchedChanged(): void {
    this.edge.scheduleAt(this.signal.watched ? this.nextChange() : Infinity);
  }

  nextChange(): number {
    return this.halfPeriod().end;
  }

  /** The present half period of the output: its level, and the cycle at which it ends. */
  private halfPeriod(): { isHigh: boolean; end: number } {
    const selection = this.select();
    if (!selection?.clock.running) return { isHigh: false, end: Infinity };
    const { clock, periodsPerTick } = selection;
    const { ticks } = clock;
    const start = clock.cycleOf(ticks);
    const length = (clock.cycleOf(ticks + 1) - start) / (2 * periodsPerTick);
    const index = Math.floor((this.clocks.now - start) / length);
    return { isHigh: index % 2 === 0, end: start + (index + 1) * length };
  }
}
