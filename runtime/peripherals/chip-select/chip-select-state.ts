// The chip select controller's part of a snapshot, and the view of the controller that its helper classes get. The keys
// of the state are a stored format, and must not be renamed.
import type { ChipSelectStub } from '../../../generated/peripherals/chip-select.js';
import type { DecodedArea } from './areas.js';

export interface WaitState {
  /**
   * `sampling`: a 1+N bus cycle has begun, and WAIT is about to be sampled. `stretching`: WAIT was low, and holds the
   * CPU. `ending`: WAIT is high again, and the CPU is held for the `rest` of the instruction.
   */
  phase: 'idle' | 'sampling' | 'stretching' | 'ending';
  /** The oscillator cycles that were left of the stretched instruction when WAIT was sampled. */
  rest: number;
}

export interface ChipSelectState {
  wait: WaitState;
  /** Whether another master has the bus. */
  released: boolean;
}

/** The controller, as the WAIT pin, the bus release and the rules see it. */
export type ChipSelectView = ChipSelectStub & {
  readonly state: ChipSelectState;
  readonly areas: readonly DecodedArea[];
  areaAt(address: number): DecodedArea;
};
