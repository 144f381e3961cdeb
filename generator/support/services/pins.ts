// What joins a peripheral to the outside world: logic signals, port pins and analog voltages.
import type { PinDescription } from '../chip-description.js';

/** A logic level. */
export type Level = 0 | 1;

/** A subscription to a signal's changes. */
export interface Listener {
  /** A disabled listener is not called, and causes no work for the signal's source. */
  enabled: boolean;
}

/** Lets a peripheral compute an output only when it is read, instead of scheduling an event for each edge. */
export interface SignalSource {
  /** Something is about to read the signal, so set its present level. */
  refresh(): void;
  /** The signal's `watched` has changed. While it is true, the source must set the level at each edge. */
  watchedChanged(): void;
  /**
   * The first oscillator cycle at which the level may change, unless an event or a register access comes first. Until
   * then, firmware that reads the pin's port causes no `refresh`.
   */
  nextChange?(): number;
}

/** A line between a peripheral and a pin or another peripheral. */
export interface Signal {
  /** The present level. */
  readonly level: Level;
  /** Whether any listener is enabled. */
  readonly watched: boolean;
  /** Whether the port settings connect the signal to a pin. */
  readonly routed: boolean;
  /** The level that an input has while its pin floats. It is 0 unless the peripheral sets it before listening. */
  undriven: Level;
  /**
   * Set it while constructing for an output to a wired-AND bus, such as I2C. While the function is selected, its pin has
   * the board's pull-up and the port reads the pin. Machines that are connected through such a pin run in lockstep.
   */
  sharedLine?: boolean;
  /** Drives an output. */
  set(level: Level): void;
  /** Subscribes to changes of level. The listener starts disabled. */
  listen(onChange: (level: Level) => void): Listener;
  /** Calls the listener each time that `routed` changes. */
  onRouted(listener: () => void): void;
  /** Makes the output lazy: `source` computes it on demand. */
  drivenBy(source: SignalSource): void;
}

/** One pin, as the chip sees it. */
export interface PinState {
  /** The pin's name, register bits and functions, from the chip's spec. */
  readonly description: PinDescription;
  /** The level that the port's latch drives. Undefined if the pin is an input, or a function has taken it. */
  readonly portOutput: Level | undefined;
}

/** The hooks that join one register to its pins. Return them from `hooksFor`, or call them from your own hooks. */
export interface PortHooks {
  /** Brings the pins up to date after a write. */
  readonly onWrite: (value: number, previous: number) => void;
  /** Replaces the latches of input pins with the pins' levels. */
  readonly peek: (stored: number) => number;
  /** A read has no side effect, so a loop that polls the port can be fast. */
  readonly steady: true;
}

/** The chip's pins. The spec says which register bit is a pin's latch, direction or function select. */
export interface PinService {
  /** The first pin that has this signal among its functions. */
  carrying(signal: string): PinState | undefined;
  /** For a port: joins the register at this address to every pin that has a bit in it. */
  connectPort(address: number): PortHooks;
  /**
   * Puts these output signals into high impedance, or drives them again. A restore drives all signals again, so call
   * this from `onRestore` too.
   */
  setFloating(signals: Iterable<string>, floating: boolean): void;
  /** Like `setFloating`, for the port's own output at each pin that has one of these signals among its functions. */
  setPortFloating(signals: Iterable<string>, floating: boolean): void;
}

/** The voltages at the analog pins. They are named by their signals, such as `AN0`, or are `VREFH` and `VREFL`. */
export interface VoltageService {
  /** The present voltage. An input that nothing has set is at 0 V. */
  get(name: string): number;
  /** Drives a voltage, as a DA converter does. */
  set(name: string, volts: number): void;
  /** Calls the listener just before any voltage changes, so that a converter can finish its work on the old voltage. */
  beforeChange(listener: () => void): void;
}
