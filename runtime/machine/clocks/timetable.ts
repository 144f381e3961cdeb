import { isObject, nullable } from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { InputError } from '../../../common/input-error.js';
import { duration } from '../../api/arguments.js';
import type { Alarm, Scheduler } from './scheduler.js';
import type { System } from '../system.js';
import { cyclesIn, type Duration } from '../../../common/units.js';

/** A chip time: counted from power-on, or from now. One that has passed means now. */
export type When =
  { readonly at: Duration; readonly after?: never } | { readonly after: Duration; readonly at?: never };

const whenOptions = optionsOf<Partial<When>>({ at: nullable(duration), after: duration });

/** @internal The oscillator cycle at which the input of this name is to change. */
export function cycleOf({ scheduler, hertz }: System, name: string, when: When | undefined): number {
  if (when === undefined) return scheduler.now;
  if (isObject(when)) whenOptions(when, `a change of ${name}`);
  const { at, after }: Partial<When> = isObject(when) ? when : {};
  const time = at ?? after;
  if (time === undefined || (at !== undefined && after !== undefined)) {
    throw new InputError(`say when ${name} changes with either { at: '2ms' } or { after: '2ms' }`);
  }
  return (at === undefined ? scheduler.now : 0) + cyclesIn(time, hertz);
}

export interface TimetableState<Change> {
  /** In order of time. Those before `next` are done. */
  scheduled: Change[];
  next: number;
}

/** Changes that the world outside makes to the chip's inputs. They wait in the owner's state, as plain data. */
export class Timetable<Change extends { readonly cycle: number }> {
  private readonly due: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    name: string,
    private readonly owner: { readonly state: TimetableState<Change> },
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
