/** A handler that is due at an oscillator cycle, or never. */
export interface Alarm {
  readonly name: string;
  readonly handler: () => void;
  /** Among those due together, the one made first fires first. */
  readonly order: number;
  cycle: number;
}

/** The machine's time and its event queue. A chip has only a few events, so a list beats a heap. */
export class Scheduler {
  /** Oscillator cycles since power-on. */
  now = 0;
  /** For an alarm's handler: the cycle that time is advancing to, which is the CPU's next instruction boundary. */
  targetCycle = 0;
  readonly alarms: Alarm[] = [];
  /** No alarm is due before this; a cancelled one may leave it too early, which costs only a look. */
  next = Infinity;
  /** Those that are due at all, in no order. It never shrinks, as that would allocate. */
  private readonly armed: Alarm[] = [];
  private armedCount = 0;

  /** @param onEarlier Tells a running CPU that it has less time than it was given. */
  constructor(private readonly onEarlier: () => void) {}

  createAlarm(name: string, handler: () => void): Alarm {
    const alarm = { name, handler, order: this.alarms.length, cycle: Infinity };
    this.alarms.push(alarm);
    return alarm;
  }

  /** `Infinity` cancels it. */
  set(alarm: Alarm, cycle: number): void {
    if (cycle === Infinity) return this.cancel(alarm);
    if (alarm.cycle === Infinity) this.armed[this.armedCount++] = alarm;
    alarm.cycle = Math.max(cycle, this.now);
    if (alarm.cycle >= this.next) return;
    this.next = alarm.cycle;
    this.onEarlier();
  }

  /** The exact cycle of the next alarm. */
  nextDue(): number {
    return (this.next = this.earliest()?.cycle ?? Infinity);
  }

  /** Fires all that is due by `cycle`, each at its own time. */
  advanceTo(cycle: number): void {
    this.targetCycle = cycle;
    while (this.next <= cycle) {
      const alarm = this.earliest();
      this.next = alarm?.cycle ?? Infinity;
      if (!alarm || alarm.cycle > cycle) break;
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
