// The types of the state in a snapshot file. A change to any of them, or to the `state` of any component, needs a new
// format version.
import type { Level } from '../../../generated/support/services.js';
import type { CpuState } from '../../cpu/registers.js';
import type { ClockState } from '../clocks/gated-clock.js';
import type { Diagnostic } from '../diagnostics/diagnostics.js';

export interface MemoryState {
  readonly size: number;
  /** The memory outside these blocks is blank. */
  readonly blocks: readonly { readonly offset: number; readonly bytes: Uint8Array }[];
}

type ByName<Value> = Readonly<Record<string, Value>>;

/** Everything that a run can change. It is plain data, keyed by names, and is the same on either engine. */
export interface MachineState {
  /** Oscillator cycles since power-on. */
  readonly cycle: number;
  /** The cycle at which the last run was meant to end. The next run's time is counted from there. */
  readonly horizon: number;
  readonly instructions: number;
  readonly cpu: CpuState & {
    readonly halted: boolean;
    /** Whether one more instruction must run before interrupts are sampled. */
    readonly deferred: boolean;
  };
  readonly registers: ByName<number>;
  readonly memories: ByName<MemoryState>;
  readonly clocks: ByName<ClockState>;
  /** The pending events. A value is a tick of the event's clock, or an oscillator cycle if the event has no clock. */
  readonly events: ByName<number>;
  readonly signals: ByName<Level>;
  /** The `state` of each component: peripherals, devices, and the machine's own objects (see inventory.ts). */
  readonly parts: ByName<object>;
  readonly diagnostics: readonly (Diagnostic & { readonly key: string })[];
}
