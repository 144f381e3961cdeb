export type Level = 0 | 1;

/** Something due at a tick of the clock that made it. It follows that clock through gear changes and standby. */
export interface ClockEvent {
  readonly pending: boolean;
  /** Replaces any earlier time. */
  scheduleAt(tick: number): void;
  scheduleIn(ticks: number): void;
  cancel(): void;
}

/** A count of ticks, which stands still while standby stops the peripheral that owns it. */
export interface Clock {
  readonly ticks: number;
  /** Oscillator cycles in one tick, at the present gear. */
  readonly period: number;
  readonly running: boolean;
  /** Call it while constructing. Snapshots know the event by `name`, which must be unique in the peripheral. */
  createEvent(name: string, handler: () => void): ClockEvent;
}

/** fc; fSYS, which ticks once a state; and the prescalers' source. */
export type ClockSource = 'oscillator' | 'system' | 'prescaler';

export interface InterruptLine {
  /** The request flag. */
  readonly requested: boolean;
  /** Whether a request made now would end the present HALT. */
  readonly canWake: boolean;
  /** A source sets this while constructing if only it may clear the flag, and not the CPU or micro DMA. */
  survivesAcknowledge?: boolean;
  request(): void;
  clear(): void;
  /** Called when the flag falls, so that a source needs no events while it is up. */
  onCleared(listener: () => void): void;
}

/** A listener costs nothing, and makes its source do nothing, until it is enabled. */
export interface Listener {
  enabled: boolean;
}

/** Lets an output be worked out on demand instead of by events. */
export interface SignalSource {
  /** Somebody reads the level: bring it up to date. */
  refresh(): void;
  /** The first listener came, or the last one left. */
  watchedChanged(): void;
}

/** A line between a peripheral and a pin or another peripheral. */
export interface Signal {
  readonly level: Level;
  readonly watched: boolean;
  /** Whether the port settings connect it to a pin. */
  readonly routed: boolean;
  /** What an input sees while its pin floats; 0 unless its peripheral says otherwise while constructing. */
  undriven: Level;
  set(level: Level): void;
  /** The listener starts disabled. */
  listen(onChange: (level: Level) => void): Listener;
  drivenBy(source: SignalSource): void;
}

/** What the machine gives each peripheral. Interrupts and signals go by the chip's names. */
export interface PeripheralServices {
  /** The stored value of every register, by address. */
  readonly registers: Uint8Array;
  /** Each source gives the same clock every time. Call it while constructing. */
  clock(source: ClockSource): Clock;
  interrupt(name: string): InterruptLine;
  signal(name: string): Signal;
  /** Tells the user once about this code and subject, such as a register's name, and then counts repeats. */
  report(code: string, subject: string, message: string): void;
}
