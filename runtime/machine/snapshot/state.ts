// These types are the snapshot file's content. Changing one, or the `state` of any part, makes a new version of it.
import type { Level } from '../../../generated/support/services.js';
import type { CpuState } from '../../cpu/registers.js';
import type { Diagnostic } from '../diagnostics/diagnostics.js';

export interface ClockState {
  readonly ticks: number;
  /** Oscillator cycles since the last tick, and in a whole one. */
  readonly phase: number;
  readonly period: number;
}

export interface MemoryState {
  readonly size: number;
  /** What lies between them is blank. */
  readonly blocks: readonly { readonly offset: number; readonly bytes: Uint8Array }[];
}

type ByName<Value> = Readonly<Record<string, Value>>;

/** All that a run can change. It is plain data, goes by names, and is the same on either engine. */
export interface MachineState {
  /** Oscillator cycles since power-on, and the cycle at which the last run was meant to end. */
  readonly cycle: number;
  readonly horizon: number;
  readonly instructions: number;
  /** `deferred`: one more instruction must run before interrupts are sampled. */
  readonly cpu: CpuState & { readonly halted: boolean; readonly deferred: boolean };
  readonly registers: ByName<number>;
  readonly memories: ByName<MemoryState>;
  readonly clocks: ByName<ClockState>;
  /** The pending ones: each is due at a tick of its clock or, if it has none, at a cycle. */
  readonly events: ByName<number>;
  readonly signals: ByName<Level>;
  /** The `state` of each peripheral, and of each other part that has one. */
  readonly parts: ByName<object>;
  readonly diagnostics: readonly (Diagnostic & { readonly key: string })[];
}
