// The clock generator's part of a snapshot, and the view of the generator that its helper classes get. The keys of the
// state are a stored format, and must not be renamed.
import type { ClockGeneratorStub } from '../../../generated/peripherals/clock-generator.js';

export interface ClockGeneratorState {
  /** The oscillator cycle at which the RESET pin fell. It is null while the pin is high. */
  resetSince: number | null;
  /** With a DFM: whether its lock-up time has passed since it was started. */
  dfmLocked?: boolean;
  /** With a double key: how many of the key's writes have come in the right order. */
  keyWrites?: number;
}

export type ClockGeneratorView = ClockGeneratorStub & { readonly state: ClockGeneratorState };
