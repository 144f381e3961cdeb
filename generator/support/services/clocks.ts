// Time, as a peripheral sees it. A peripheral never ticks: it schedules an event for the next thing that it must do.

/** Something that is due at a tick of a clock, whatever the gear and standby do. A fraction of a tick is rounded up. */
export interface ClockEvent {
  /** Whether the event is scheduled and has not fired yet. */
  readonly pending: boolean;
  /** Schedules the event for this tick, in place of any earlier schedule. A past tick means now, and Infinity never. */
  scheduleAt(tick: number): void;
  /** Schedules the event for this many ticks from now, in place of any earlier schedule. */
  scheduleIn(ticks: number): void;
  /** Takes the event off the schedule. */
  cancel(): void;
}

/** A count of ticks, which stands still while standby stops the peripheral that owns it. */
export interface Clock {
  /** The number of ticks since power-on. */
  readonly ticks: number;
  /** The number of oscillator cycles in one tick, at the present gear. It need not be a whole number. */
  readonly period: number;
  /** False while standby or a reset has stopped the clock. */
  readonly running: boolean;
  /** Call it while constructing. Snapshots know the event by `name`, which must be unique in the peripheral. */
  createEvent(name: string, handler: () => void): ClockEvent;
  /** The oscillator cycle at which this tick falls. Valid only while the clock runs. */
  cycleOf(tick: number): number;
  /** The first tick at or after this oscillator cycle. Valid only while the clock runs. */
  tickFrom(cycle: number): number;
  /** Calls the listener each time that the clock stops or starts. */
  onGated(listener: (running: boolean) => void): void;
}

/**
 * `oscillator` is the high-speed oscillator, `system` is fSYS (one tick for each state), and `prescaler` is the
 * prescalers' source. `low` is fs, the low-speed oscillator. It also runs in IDLE1, whatever the peripheral's I2 bit
 * says, and stands still in STOP, while it is switched off, or if none is fitted.
 */
export type ClockSource = 'oscillator' | 'system' | 'prescaler' | 'low';

/** A period in oscillator cycles, which is a multiple of a quarter, or `low` for the period of fs. */
export type ClockRate = number | 'low';

/** The machine's time, and the dividers that all clocks share. */
export interface ClockService {
  /** The high-speed oscillator's frequency. All times are counted in its cycles. */
  readonly hertz: number;
  /** The low-speed oscillator's frequency, or undefined if none is fitted. */
  readonly lowHertz?: number;
  /** Oscillator cycles since power-on. This count never stops. A clock multiplier gives it a fraction. */
  readonly now: number;
  /** In an event's handler: the oscillator cycle at which the CPU's present instruction ends. */
  readonly nextBoundary: number;
  /** The clock gear: the oscillator's frequency divided by fFPH. It need not be a whole number. */
  readonly gear: number;
  /** The CPU's clock. It ticks once for each state, and keeps counting during a HALT. */
  readonly states: Clock;
  /** Like `Clock.createEvent`, for an event whose ticks are those of `now`, so that standby does not delay it. */
  createEvent(name: string, handler: () => void): ClockEvent;
  /**
   * For a clock generator: sets the periods of fFPH and of the prescalers' source.
   * An undefined `prescaler` stops the prescalers.
   */
  setRates(gear: ClockRate, prescaler: ClockRate | undefined): void;
  /**
   * For a clock generator: switches the high-speed and the low-speed oscillator on or off. Each clock stands still with
   * the oscillator that it comes from, and so does the CPU. `now` goes on.
   */
  setOscillators(high: boolean, low: boolean): void;
}
