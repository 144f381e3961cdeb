import type { Clock, ClockEvent } from '../../../generated/support/services.js';
import { cyclesTo, type Fraction, ticksIn } from './fraction.js';
import type { Gate } from './gate.js';
import type { Alarm, Scheduler } from './scheduler.js';

/** A clock's period in oscillator cycles: a number that a double holds exactly, or else a fraction. */
export type Period = number | Fraction;

const lengthOf = (period: Period): number => (typeof period === 'number' ? period : period.cycles / period.ticks);

/** A clock's count and rate, as a snapshot holds them. */
export interface ClockState {
  readonly ticks: number;
  /** Oscillator cycles since the present period began. */
  readonly phase: number;
  /** Oscillator cycles from one tick to the next, or for `ticksPerPeriod` ticks. */
  readonly period: number;
  /** Only for a clock that comes from the low-speed oscillator. */
  readonly ticksPerPeriod?: number;
}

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
  period = 1;
  /** The exact rate, if `period` is only close to it. */
  private fraction: Fraction | undefined = undefined;
  readonly events: TickEvent[] = [];
  readonly gateListeners: ((running: boolean) => void)[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    readonly owner: string,
    period: Period,
    public gate: Gate,
  ) {
    this.baseCycle = gate.openCycles;
    this.usePeriod(period);
    gate.add(this);
  }

  get running(): boolean {
    return this.gate.open;
  }

  get ticks(): number {
    const { fraction } = this;
    const elapsed = this.gate.openCycles - this.baseCycle;
    return this.baseTicks + (fraction === undefined ? Math.floor(elapsed / this.period) : ticksIn(fraction, elapsed));
  }

  save(): ClockState {
    const { ticks, fraction } = this;
    const period = fraction?.cycles ?? this.period;
    const phase = (this.gate.openCycles - this.baseCycle) % period;
    return fraction ? { ticks, phase, period, ticksPerPeriod: fraction.ticks } : { ticks, phase, period };
  }

  /** Sets the count from a snapshot. The caller must then schedule the clock's events again. */
  restore({ ticks, phase, period, ticksPerPeriod }: ClockState): void {
    this.usePeriod(ticksPerPeriod === undefined ? period : { cycles: period, ticks: ticksPerPeriod });
    this.baseTicks = ticks - (this.fraction ? ticksIn(this.fraction, phase) : 0);
    this.baseCycle = this.gate.openCycles - phase;
  }

  cycleOf(tick: number): number {
    const { fraction } = this;
    const ticks = tick - this.baseTicks;
    const cycles = fraction === undefined ? ticks * this.period : cyclesTo(fraction, ticks);
    return this.gate.closedCycles + this.baseCycle + cycles;
  }

  tickFrom(cycle: number): number {
    const { fraction } = this;
    const elapsed = cycle - this.gate.closedCycles - this.baseCycle;
    if (fraction === undefined) return this.baseTicks + Math.ceil(elapsed / this.period);
    return this.baseTicks + ticksIn(fraction, Math.ceil(elapsed) - 1) + 1;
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

  setPeriod(period: Period): void {
    if (lengthOf(period) === this.period) return;
    this.baseTicks = this.ticks;
    this.baseCycle = this.gate.openCycles;
    this.usePeriod(period);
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

  private usePeriod(period: Period): void {
    this.period = lengthOf(period);
    this.fraction = typeof period === 'number' ? undefined : period;
  }
}
