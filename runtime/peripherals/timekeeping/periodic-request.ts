import type { Clock, ClockEvent, InterruptLine } from '../../../generated/support/services.js';

/** Requests an interrupt again and again. While the flag is up, a request would do nothing, so it has no event. */
export class PeriodicRequest {
  private readonly event: ClockEvent;

  /** `nextTick` gives the tick of the first request after now, or Infinity if there will be none. */
  constructor(
    private readonly clock: Clock,
    name: string,
    private readonly line: InterruptLine,
    private readonly nextTick: () => number,
  ) {
    this.event = clock.createEvent(name, () => line.request());
    line.onCleared(() => this.schedule());
  }

  /** Whether a request is on its way that would end the present HALT. */
  get willWake(): boolean {
    return this.event.pending && this.clock.running && this.line.canWake;
  }

  /** Call it when the result of `nextTick` may have changed. */
  schedule(): void {
    this.event.scheduleAt(this.line.requested ? Infinity : this.nextTick());
  }
}
