import type { ChipDescription } from '../../generated/support/chip-description.js';
import type { Bus } from '../memory/bus.js';
import type { Engine } from '../cpu/engine.js';
import type { AddressMap } from './board/address-map.js';
import type { Diagnostics } from './diagnostics/diagnostics.js';
import type { RunState } from './run-state.js';

/** The CPU and its memory, as the diagnostics and other read-only checks see them. `System` implements this. */
export interface CpuContext {
  readonly chip: ChipDescription;
  /** The CPU's registers and flags, indexed by `Slot`. */
  readonly slots: Int32Array;
  readonly engine: Engine;
  readonly bus: Bus;
  readonly addressMap: AddressMap;
  readonly runState: RunState;
  readonly diagnostics: Diagnostics;
}
