// The clock service. Each peripheral has its own, because snapshots know an event by its owner's name.
import type { Clock, ClockEvent, ClockRate, ClockService } from '../../../generated/support/services.js';
import type { GatedClock } from '../clocks/gated-clock.js';
import type { Alarm, Scheduler } from '../clocks/scheduler.js';
import type { ServiceContext } from './context.js';

/** An event whose ticks are oscillator cycles since power-on. */
class CycleEvent implements ClockEvent {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly alarm: Alarm,
  ) {}

  get pending(): boolean {
    return this.alarm.cycle !== Infinity;
  }

  scheduleAt(cycle: number): void {
    this.scheduler.set(this.alarm, cycle);
  }

  scheduleIn(cycles: number): void {
    this.scheduleAt(this.scheduler.now + cycles);
  }

  cancel(): void {
    this.scheduleAt(Infinity);
  }
}

/** The CPU's clock, which all peripherals share, with one peripheral's name on the events that it creates. */
class StateClock implements Clock {
  readonly running = true;

  constructor(
    private readonly clock: GatedClock,
    private readonly owner: string,
  ) {}

  get ticks(): number {
    return this.clock.ticks;
  }

  get period(): number {
    return this.clock.period;
  }

  createEvent(name: string, handler: () => void): ClockEvent {
    return this.clock.createEvent(`${this.owner}.${name}`, handler);
  }

  cycleOf(tick: number): number {
    return this.clock.cycleOf(tick);
  }

  tickFrom(cycle: number): number {
    return this.clock.tickFrom(cycle);
  }

  onGated(listener: (running: boolean) => void): void {
    this.clock.onGated(listener);
  }
}

export class PeripheralClocks implements ClockService {
  readonly hertz: number;
  readonly lowHertz: number | undefined;
  readonly states: Clock;

  constructor(
    private readonly context: ServiceContext,
    private readonly owner: string,
  ) {
    this.hertz = context.hertz;
    this.lowHertz = context.lowHertz;
    this.states = new StateClock(context.clocks.states, owner);
  }

  get now(): number {
    return this.context.scheduler.now;
  }

  get nextBoundary(): number {
    return this.context.scheduler.targetCycle;
  }

  get gear(): number {
    return this.context.clocks.gear;
  }

  createEvent(name: string, handler: () => void): ClockEvent {
    const { scheduler } = this.context;
    return new CycleEvent(scheduler, scheduler.createAlarm(`${this.owner}.${name}`, handler));
  }

  setRates(gear: ClockRate, prescaler: ClockRate | undefined): void {
    const { clocks, runState } = this.context;
    const statePeriod = clocks.states.period;
    clocks.setRates(gear, prescaler);
    if (clocks.states.period !== statePeriod) runState.exitEngine();
    this.holdWhileStalled();
  }

  setOscillators(high: boolean, low: boolean): void {
    this.context.clocks.setOscillators(high, low);
    this.holdWhileStalled();
  }

  private holdWhileStalled(): void {
    const { clocks, runState } = this.context;
    runState.hold('a stopped oscillator', clocks.stalled);
    if (clocks.stalled) runState.exitEngine();
  }
}
