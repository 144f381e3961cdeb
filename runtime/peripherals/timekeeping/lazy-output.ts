import type { Clock, ClockEvent, Level, Signal } from '../../../generated/support/services.js';

/** A level that can be computed from the time. */
interface Waveform {
  level(): Level;
  /** The next tick at which the level may change, or Infinity if only a register write can change it. */
  nextEdge(): number;
}

/** Drives a signal with a waveform. The edges get events only while the signal is watched. */
export class LazyOutput {
  private readonly edge: ClockEvent;

  constructor(
    clock: Clock,
    private readonly signal: Signal,
    private readonly waveform: Waveform,
  ) {
    const update = (): void => this.update();
    const nextChange = (): number => {
      const tick = clock.running ? waveform.nextEdge() : Infinity;
      return tick === Infinity ? Infinity : clock.cycleOf(tick);
    };
    this.edge = clock.createEvent('edge', update);
    signal.drivenBy({ refresh: update, watchedChanged: update, nextChange });
  }

  /** Call it when the waveform has changed, and after a restore. */
  update(): void {
    const { signal, waveform } = this;
    this.edge.scheduleAt(signal.watched ? waveform.nextEdge() : Infinity);
    signal.set(waveform.level());
  }
}
