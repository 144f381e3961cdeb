// The part of a snapshot that belongs to a pair of 8-bit timers. The keys are a stored format, and must not be renamed.
import { noEdges, type EdgeTimes } from '../rules/pulse-rules.js';
import type { ViolationReporterState } from './timer-rules.js';
import type { TimerState } from './timer-state.js';

interface Timer8RulesState extends ViolationReporterState {
  /** For the even and the odd timer register: whether it has been given a value since the reset. */
  loaded: [boolean, boolean];
  /** The oscillator cycle of the last write to the double buffer, while the clock is the input pin. Otherwise null. */
  bufferedAt: number | null;
  /** The last edges at the clock input pin. */
  edges: EdgeTimes;
}

export const timer8RulesState = (loaded: boolean): Timer8RulesState => ({
  suspect: null,
  loaded: [loaded, loaded],
  bufferedAt: null,
  edges: noEdges(),
});

export interface Timer8State extends TimerState, Timer8RulesState {
  /**
   * Whether the even register has been written and the odd register not yet. 16-bit mode does not compare meanwhile.
   */
  halfWritten: boolean;
}
