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
  /**
   * The cycle that time is advancing to. For an alarm's handler, this is the CPU's next instruction boundary. It starts
   * as a double, because V8 discards optimised code when a small integer field first overflows.
   */
  targetCycle = Infinity;
  /** Time does not advance past this cycle. It lets another machine act between the events of one instruction. */
  barrier = Infinity;
  /** Whether `barrier` has kept time from reaching `targetCycle`. */
  isHeld = false;
  readonly alarms: Alarm[] = [];
  /** No alarm is due before this cycle. After a cancellation it may be too early, which only costs one extra search. */
  next = Infinity;
  /** The first `armedCount` entries are the pending alarms, the earliest last. Shrinking would allocate. */
  private readonly armed: Alarm[] = [];
  private armedCount = 0;

  /** @param onMoved Called when the earliest alarm may have changed, so that a running CPU can adapt its timeslice. */
  constructor(private readonly onMoved: () => void) {}

  createAlarm(name: string, handler: () => void): Alarm {
    const alarm = { name, handler, order: this.alarms.length, cycle: Infinity };
    this.alarms.push(alarm);
    return alarm;
  }

  /** Schedules an alarm for a cycle. `Infinity` cancels the alarm. */
  set(alarm: Alarm, cycle: number): void {
    if (cycle === alarm.cycle) return;
    if (alarm.cycle !== Infinity) this.cancel(alarm);
    if (cycle === Infinity) return;
    const { armed } = this;
    const due = (alarm.cycle = Math.max(cycle, this.now));
    let index = this.armedCount++;
    for (; index > 0; index--) {
      const other = armed[index - 1];
      if (other.cycle > due || (other.cycle === due && other.order > alarm.order)) break;
      armed[index] = other;
    }
    armed[index] = alarm;
    this.pauseBy(due);
  }

  /** Makes the CPU's timeslice end by this cycle, even if no alarm is due then. */
  pauseBy(cycle: number): void {
    if (cycle >= this.next) return;
    this.next = cycle;
    this.onMoved();
  }

  /** The exact cycle of the next alarm. */
  nextDue(): number {
    return (this.next = this.armedCount > 0 ? this.armed[this.armedCount - 1].cycle : Infinity);
  }

  /** Advances time to `target`. On the way it fires each alarm that is due, with `now` set to that alarm's cycle. */
  advanceTo(target: number): void {
    this.targetCycle = target;
    this.isHeld = target > this.barrier;
    const cycle = this.isHeld ? this.barrier : target;
    for (let callsAtOnce = 0; this.next <= cycle && this.nextDue() <= cycle;) {
      const alarm = this.armed[this.armedCount - 1];
      if (alarm.cycle !== this.now) callsAtOnce = 0;
      else if (++callsAtOnce > MAX_CALLS_AT_ONCE) throw endlessLoop(alarm);
      this.now = alarm.cycle;
      this.armedCount--;
      alarm.cycle = Infinity;
      alarm.handler();
    }
    this.now = cycle;
  }

  private cancel(alarm: Alarm): void {
    const { armed } = this;
    const last = --this.armedCount;
    let index = last;
    if (armed[last] === alarm) this.onMoved();
    while (armed[index] !== alarm) index--;
    for (; index < last; index++) armed[index] = armed[index + 1];
    alarm.cycle = Infinity;
  }
}

const endlessLoop = ({ name }: Alarm): InputError =>
  new InputError(`the event ${name} is scheduled again and again with no delay, so chip time cannot advance`);
