// Reset and the standby modes.
import type { StandbyMode } from '../chip-description.js';
import type { Signal } from './pins.js';

/** The chip's reset. */
export interface ResetService {
  /** The signal of the RESET pin, which is active low. */
  readonly pin: Signal;
  /** Whether the pin or a peripheral is holding the chip in reset. */
  readonly asserted: boolean;
  /** Resets the chip when the present instruction ends, and holds it in reset for this many states (0 by default). */
  request(states?: number): void;
}

/** What the next HALT will do. */
export interface StandbySettings {
  /** The mode that the chip enters. */
  readonly mode: StandbyMode;
  /** Oscillator cycles from the request that ends STOP until the clocks run again. */
  readonly warmUp: number;
  /** Whether output pins keep their levels in STOP. If not, they float. */
  readonly drivesPinsInStop: boolean;
  /** The same for IDLE1. The default is true. */
  readonly drivesPinsInIdle1?: boolean;
}

/** The standby modes. To keep a halted run going while a peripheral still has work, give the peripheral an `isBusy`. */
export interface StandbyService {
  /** The mode of the present HALT. Undefined while the CPU is awake. */
  readonly mode: StandbyMode | undefined;
  /** Whether the present mode stops the system clock. */
  readonly stopsSystemClock: boolean;
  /** The address of the HALT instruction that began the present mode. */
  readonly haltAddress: number;
  /** For a clock generator: chooses what the next HALT will do. */
  configure(settings: StandbySettings): void;
  /** Calls the listener when a HALT has entered STOP. */
  onStop(listener: () => void): void;
  /** Calls the listener when the system clock starts again after standby has stopped it. */
  onClockStart(listener: () => void): void;
  /** Calls the listener when any standby mode has ended, before the CPU goes on. */
  onWake(listener: () => void): void;
}
