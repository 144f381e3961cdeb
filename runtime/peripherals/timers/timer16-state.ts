// The 16-bit timer's part of a snapshot. The keys are a stored format, and must not be renamed.
import { noEdges, type EdgeTimes } from '../rules/pulse-rules.js';
import type { ViolationReporterState } from './timer-rules.js';
import type { TimerState } from './timer-state.js';

/** The byte of a 16-bit register that must be accessed next. Null if either byte may be. */
export type NextByte = 'low' | 'high' | null;

interface Timer16RulesState extends ViolationReporterState {
  /** For TBnRG0 and TBnRG1: whether the register has been given a value since the reset. */
  loaded: [boolean, boolean];
  /** For TBnRG0 and TBnRG1: the byte that must be written next. */
  nextWrite: [NextByte, NextByte];
  /** For TBnCP0 and TBnCP1: the byte that must be read next. Null until the first capture or read. */
  nextRead: [NextByte, NextByte];
  /** The last edges at TBnIN0 and at TBnIN1. */
  edges: [EdgeTimes, EdgeTimes];
}

/** The rules' state after a reset. With `isReset` false, the state for an older snapshot, whose history is unknown. */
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

/** Both bytes of a timer register take effect together, when the high byte is written. */
export interface Timer16State extends TimerState, Timer16RulesState {
  /** The double buffer of TBnRG0. The value in effect is `compare`. */
  buffer: number;
  /** The value of TBnRG1 that is in effect. */
  period: number;
  /** With the feature `externalInterrupts`: the last edges of each of the two interrupt inputs. */
  interruptEdges?: EdgeTimes[];
}
