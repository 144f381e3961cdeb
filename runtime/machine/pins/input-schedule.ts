import type { Alarm, Scheduler } from '../clocks/scheduler.js';

export interface InputScheduleState<Change> {
  /** The changes, in order of time. */
  scheduled: Change[];
  /** The index of the next change to apply. The changes before it have been applied. */
  next: number;
}

/**
 * A queue of future changes to the chip's inputs, such as pin levels or voltages. The queue is plain data in its
 * owner's `state`, so snapshots include it.
 */
export class InputSchedule<Change extends { readonly cycle: number }> {
  private readonly due: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    name: string,
    private readonly owner: { readonly state: InputScheduleState<Change> },
    private readonly apply: (change: Change) => void,
  ) {
    this.due = scheduler.createAlarm(`${name}.due`, () => this.applyNext());
  }

  get pending(): boolean {
    return this.due.cycle !== Infinity;
  }

  /** Schedules a change, or applies it at once if its cycle has come. Changes for the same cycle keep their order. */
  add(change: Change): void {
    if (change.cycle <= this.scheduler.now) return this.apply(change);
    const { scheduled, next } = this.owner.state;
    scheduled.splice(scheduled.findLastIndex(({ cycle }) => cycle <= change.cycle) + 1, 0, change);
    this.scheduler.set(this.due, scheduled[next].cycle);
  }

  /** Drops the changes that `matches` accepts, from those that are scheduled for this cycle or later. */
  cancelFrom(cycle: number, matches: (change: Change) => boolean): void {
    const { scheduled, next } = this.owner.state;
    const later = scheduled.splice(Math.max(next, scheduled.findLastIndex((change) => change.cycle < cycle) + 1));
    for (const change of later) if (!matches(change)) scheduled.push(change);
    this.scheduler.set(this.due, scheduled.at(next)?.cycle ?? Infinity);
  }

  private applyNext(): void {
    const { state } = this.owner;
    const change = state.scheduled[state.next++];
    // Applied changes are removed in bulk. Removing each one would make a long waveform take quadratic time.
    if (state.next * 2 >= state.scheduled.length) {
      state.scheduled.splice(0, state.next);
      state.next = 0;
    }
    this.scheduler.set(this.due, state.scheduled.at(state.next)?.cycle ?? Infinity);
    this.apply(change);
  }
}
