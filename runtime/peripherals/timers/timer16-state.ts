// What snapshots keep of a 16-bit timer.
import { noEdges, type EdgeTimes } from '../rules/pulse-rules.js';
import type { SettingCheckState } from './timer-rules.js';
import type { TimerState } from './timer-core.js';

/** The byte of a 16-bit register that must come next; null where either may. */
export type NextByte = 'low' | 'high' | null;

interface Timer16RulesState extends SettingCheckState {
  /** Whether each timer register has had a value since the reset. */
  loaded: [boolean, boolean];
  nextWrite: [NextByte, NextByte];
  /** Null until the first capture or read. */
  nextRead: [NextByte, NextByte];
  edges: [EdgeTimes, EdgeTimes];
}

/** As after a reset, or else for a timer whose past is unknown. */
export function timer16RulesState(isReset: boolean): Timer16RulesState {
  const next = isReset ? 'low' : null;
  return {
    suspect: null,
    loaded: [!isReset, !isReset],
    nextWrite: [next, next],
    nextRead: [null, null],
    edges: [noEdges(), noEdges()],
  };
}

/** A timer register takes its two bytes together, when the high one is written. */
export interface Timer16State extends TimerState, Timer16RulesState {
  /** The buffer of TBnRG0, which itself is `compare`. */
  buffer: number;
  /** TBnRG1. */
  period: number;
}
