// The chip select controller, as the parts that it is made of see it.
import type { ChipSelectStub } from '../../../generated/peripherals/chip-select.js';
import type { DecodedArea } from './areas.js';

export interface WaitState {
  phase: 'idle' | 'sampling' | 'stretching' | 'ending';
  /** Oscillator cycles that the stretched instruction had left when WAIT was sampled. */
  rest: number;
}

export interface ControllerState {
  wait: WaitState;
  /** Whether another master has the bus. */
  released: boolean;
}

export type Controller = ChipSelectStub & {
  readonly state: ControllerState;
  readonly areas: readonly DecodedArea[];
  areaAt(address: number): DecodedArea;
};
