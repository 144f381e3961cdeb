import type { Alarm, Scheduler } from '../clocks/scheduler.js';

export interface InputScheduleState<Change> {
  /** In order of time. Those before `next` are done. */
  scheduled: Change[];
  next: number;
}

/** Changes that the world outside makes to the chip's inputs. They wait in the owner's state, as plain data. */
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

  /** A cycle that is not in the future means now. Changes for the same cycle keep their order. */
  add(change: Change): void {
    if (change.cycle <= this.scheduler.now) return this.apply(change);
    const { scheduled, next } = this.owner.state;
    scheduled.splice(scheduled.findLastIndex(({ cycle }) => cycle <= change.cycle) + 1, 0, change);
    this.scheduler.set(this.due, scheduled[next].cycle);
  }

  private applyNext(): void {
    const { state } = this.owner;
    const change = state.scheduled[state.next++];
    // Dropping the done ones in bulk keeps a long waveform from taking quadratic time.
    if (state.next * 2 >= state.scheduled.length) {
      state.scheduled.splice(0, state.next);
      state.next = 0;
    }
    this.scheduler.set(this.due, state.scheduled.at(state.next)?.cycle ?? Infinity);
    this.apply(change);
  }
}
