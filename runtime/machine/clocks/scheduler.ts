import { InputError } from '../../../common/input-error.js';

/** A handler that is called this often while no time passes is taken to be in an endless loop. */
export const MAX_CALLS_AT_ONCE = 1_000_000;

/** An event that calls its handler at an oscillator cycle. */
export interface Alarm {
  readonly name: string;
  readonly handler: () => void;
  /** Of the alarms that are due at the same cycle, the one with the lowest `order` fires first. */
  readonly order: number;
  /** The cycle at which the alarm is due, or `Infinity` if it is not pending. */
  cycle: number;
}

/** The machine's time and its event queue. A chip has only a few events, so a list beats a heap. */
export class Scheduler {
  /** Oscillator cycles since power-on. */
  now = 0;
  /** The cycle that time is advancing to. For an alarm's handler, this is the CPU's next instruction boundary. */
  targetCycle = 0;
  readonly alarms: Alarm[] = [];
  /** No alarm is due before this cycle. After a cancellation it may be too early, which only costs one extra search. */
  next = Infinity;
  /** The first `armedCount` entries are the pending alarms, in no order. Shrinking would allocate. */
  private readonly armed: Alarm[] = [];
  private armedCount = 0;

  /** @param onEarlier Called when `next` moves earlier, so that a running CPU can end its timeslice. */
  constructor(private readonly onEarlier: () => void) {}

  createAlarm(name: string, handler: () => void): Alarm {
    const alarm = { name, handler, order: this.alarms.length, cycle: Infinity };
    this.alarms.push(alarm);
    return alarm;
  }

  /** Schedules an alarm for a cycle. `Infinity` cancels the alarm. */
  set(alarm: Alarm, cycle: number): void {
    if (cycle === Infinity) return this.cancel(alarm);
    if (alarm.cycle === Infinity) this.armed[this.armedCount++] = alarm;
    alarm.cycle = Math.max(cycle, this.now);
    this.pauseBy(alarm.cycle);
  }

  /** Makes the CPU's timeslice end by this cycle, even if no alarm is due then. */
  pauseBy(cycle: number): void {
    if (cycle >= this.next) return;
    this.next = cycle;
    this.onEarlier();
  }

  /** The exact cycle of the next alarm. */
  nextDue(): number {
    return (this.next = this.earliest()?.cycle ?? Infinity);
  }

  /** Advances time to `cycle`. On the way it fires each alarm that is due, with `now` set to that alarm's cycle. */
  advanceTo(cycle: number): void {
    this.targetCycle = cycle;
    for (let callsAtOnce = 0; this.next <= cycle;) {
      const alarm = this.earliest();
      this.next = alarm?.cycle ?? Infinity;
      if (!alarm || alarm.cycle > cycle) break;
      if (alarm.cycle !== this.now) callsAtOnce = 0;
      else if (++callsAtOnce > MAX_CALLS_AT_ONCE) throw endlessLoop(alarm);
      this.now = alarm.cycle;
      this.cancel(alarm);
      alarm.handler();
    }
    this.now = cycle;
  }

  private cancel(alarm: Alarm): void {
    if (alarm.cycle === Infinity) return;
    const { armed } = this;
    let index = 0;
    while (armed[index] !== alarm) index++;
    armed[index] = armed[--this.armedCount];
    alarm.cycle = Infinity;
  }

  private earliest(): Alarm | undefined {
    if (this.armedCount === 0) return undefined;
    let first = this.armed[0];
    for (let index = 1; index < this.armedCount; index++) {
      const alarm = this.armed[index];
      if (alarm.cycle < first.cycle || (alarm.cycle === first.cycle && alarm.order < first.order)) first = alarm;
    }
    return first;
  }
}

const endlessLoop = ({ name }: Alarm): InputError =>
  new InputError(`the event ${name} is scheduled again and again with no delay, so chip time cannot advance`);
