// Interrupt requests: one view for the peripheral that raises them, and a wider one for a controller that routes them.
import type { InterruptDescription } from '../chip-description.js';

/** The request line of one interrupt source. */
export interface InterruptLine {
  /** The request flag. */
  readonly requested: boolean;
  /** The priority level that firmware has given the interrupt. Level 0 disables it. */
  readonly level: number;
  /** Whether a request made now would end the present HALT. */
  readonly canWake: boolean;
  /** Set it while constructing if only the source may clear the flag. The CPU and micro DMA then leave the flag up. */
  survivesAcknowledge?: boolean;
  /** Raises the request flag. */
  request(): void;
  /** Lowers the request flag. */
  clear(): void;
  /** Calls the listener when the flag falls. A periodic source can skip its events until then. */
  onCleared(listener: () => void): void;
}

/** The same line, as an interrupt controller or a DMA controller sees it. */
export interface InterruptInput extends InterruptLine {
  /** The interrupt's name, vector and register bits, from the chip's spec. */
  readonly description: InterruptDescription;
  /** Whether the level is high enough for the CPU's present interrupt mask. */
  readonly unmasked: boolean;
  /** While this is true nothing can lower the flag, as for a pin in level mode. */
  held: boolean;
  /** Sets the priority level. */
  setLevel(level: number): void;
  /** Takes the request, as the CPU does on entering the handler. This lowers the flag unless `survivesAcknowledge`. */
  acknowledge(): void;
}

/** All interrupts of the chip. */
export interface InterruptService {
  /** Every interrupt's line, in the order of the spec. */
  readonly lines: readonly InterruptInput[];
  /** The line whose handler the CPU is entering now, if there is one. */
  readonly entering: InterruptInput | undefined;
  /** Call it while constructing. `addressOf` turns a vector's offset into the address that the CPU reads it from. */
  mapVectors(addressOf: (vector: number) => number): void;
}
