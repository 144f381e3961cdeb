// What snapshots keep of a pair of 8-bit timers.
import { noEdges, type EdgeTimes } from '../rules/pulse-rules.js';
import type { SettingCheckState } from './timer-rules.js';
import type { TimerState } from './timer-core.js';

interface Timer8RulesState extends SettingCheckState {
  /** Whether the even and the odd timer register have had a value since the reset. */
  loaded: [boolean, boolean];
  /** The oscillator cycle at which the double buffer last changed while the pin was the clock. */
  bufferedAt: number | null;
  edges: EdgeTimes;
}

export const timer8RulesState = (loaded: boolean): Timer8RulesState => ({
  suspect: null,
  loaded: [loaded, loaded],
  bufferedAt: null,
  edges: noEdges(),
});

export interface Timer8State extends TimerState, Timer8RulesState {
  /** The even register has been written and the odd one not yet, so 16-bit mode does not compare. */
  halfWritten: boolean;
}
