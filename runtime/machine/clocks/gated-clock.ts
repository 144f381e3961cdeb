import type { Clock, ClockEvent } from '../../../generated/support/services.js';
import type { Gate } from './gate.js';
import type { Alarm, Scheduler } from './scheduler.js';

/** An event that is due at a tick of a clock. Its alarm moves whenever the clock stops, starts or changes its rate. */
class TickEvent implements ClockEvent {
  tick = Infinity;
  readonly alarm: Alarm;

  constructor(
    private readonly clock: GatedClock,
    private readonly scheduler: Scheduler,
    name: string,
    handler: () => void,
  ) {
    this.alarm = scheduler.createAlarm(name, () => {
      this.tick = Infinity;
      clock.gate.pendingEvents--;
      handler();
    });
  }

  get pending(): boolean {
    return this.tick !== Infinity;
  }

  scheduleAt(tick: number): void {
    this.clock.gate.pendingEvents += Number(tick !== Infinity) - Number(this.pending);
    this.tick = tick;
    this.scheduler.set(this.alarm, this.clock.running ? this.clock.cycleOf(tick) : Infinity);
  }

  scheduleIn(ticks: number): void {
    this.scheduleAt(this.clock.ticks + ticks);
  }

  cancel(): void {
    this.scheduleAt(Infinity);
  }
}

/**
 * A clock that is divided from the oscillator, and that can stop or change its rate. No code runs for a tick: the count
 * is computed when it is read.
 */
export class GatedClock implements Clock {
  /** The count was `baseTicks` when the gate's `openCycles` was `baseCycle`. The rate has not changed since then. */
  private baseCycle: number;
  private baseTicks = 0;
  readonly events: TickEvent[] = [];
  readonly gateListeners: ((running: boolean) => void)[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    readonly owner: string,
    public period: number,
    public gate: Gate,
  ) {
    this.baseCycle = gate.openCycles;
    gate.add(this);
  }

  get running(): boolean {
    return this.gate.open;
  }

  get ticks(): number {
    return this.baseTicks + Math.floor((this.gate.openCycles - this.baseCycle) / this.period);
  }

  /** Oscillator cycles since the last tick. */
  get phase(): number {
    return (this.gate.openCycles - this.baseCycle) % this.period;
  }

  /** Sets the count from a snapshot. The caller must then schedule the clock's events again. */
  restore({ ticks, phase, period }: Pick<GatedClock, 'ticks' | 'phase' | 'period'>): void {
    this.baseTicks = ticks;
    this.baseCycle = this.gate.openCycles - phase;
    this.period = period;
  }

  cycleOf(tick: number): number {
    return this.gate.closedCycles + this.baseCycle + (tick - this.baseTicks) * this.period;
  }

  tickFrom(cycle: number): number {
    return this.baseTicks + Math.ceil((cycle - this.gate.closedCycles - this.baseCycle) / this.period);
  }

  createEvent(name: string, handler: () => void): ClockEvent {
    const event = new TickEvent(this, this.scheduler, `${this.owner}.${name}`, handler);
    this.events.push(event);
    return event;
  }

  onGated(listener: (running: boolean) => void): void {
    this.gateListeners.push(listener);
    this.gate.add(this);
  }

  notifyGated(running: boolean): void {
    for (let index = 0; index < this.gateListeners.length; index++) this.gateListeners[index](running);
  }

  setPeriod(period: number): void {
    if (period === this.period) return;
    this.baseTicks = this.ticks;
    this.baseCycle = this.gate.openCycles;
    this.period = period;
    this.reschedule();
  }

  setGate(gate: Gate): void {
    const old = this.gate;
    if (gate === old) return;
    const pending = this.events.filter((event) => event.pending).length;
    old.pendingEvents -= pending;
    gate.pendingEvents += pending;
    old.remove(this);
    gate.add(this);
    this.baseCycle += gate.openCycles - old.openCycles;
    this.gate = gate;
    if (gate.open === old.open) return;
    this.reschedule();
    this.notifyGated(gate.open);
  }

  reschedule(): void {
    for (const event of this.events) if (event.pending) event.scheduleAt(event.tick);
  }
}
