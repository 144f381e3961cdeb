// The part of a snapshot that both kinds of timer have. The keys are a stored format, and must not be renamed.

export interface TimerState {
  /** The up counter. In a pair of 8-bit timers, the odd timer's counter is the high byte. */
  count: number;
  /** The tick of the prescaler's source up to which this state has been computed. */
  countedTo: number;
  /** The tick at which the prescaler was started. */
  prescalerStart: number;
  /** The value in effect of the first timer register (TAxREG or TBnRG0). Its double buffer may hold a newer value. */
  compare: number;
  /** The levels of the output flip-flops, one bit each. */
  flipFlops: number;
}

export const stoppedTimer = (): TimerState => ({ count: 0, countedTo: 0, prescalerStart: 0, compare: 0, flipFlops: 0 });

type FlipFlopCommand = 'INVERT' | 'SET' | 'CLEAR' | 'KEEP';

/** Carries out a write to a flip-flop's control field. `flipFlop` is the mask of its bit in `flipFlops`. */
export function controlFlipFlop(state: TimerState, flipFlop: number, action: FlipFlopCommand): void {
  if (action === 'INVERT') state.flipFlops ^= flipFlop;
  else if (action === 'SET') state.flipFlops |= flipFlop;
  else if (action === 'CLEAR') state.flipFlops &= ~flipFlop;
}
