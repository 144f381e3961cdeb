import { FAST, type BusTiming } from '../memory/timing.js';

/** The least that an instruction can take, because of where it lies. */
export interface FetchTime {
  readonly straight: number;
  /** With the fetch that a jump throws away. */
  readonly jumping: number;
}

export const NO_FETCH_TIME: FetchTime = { straight: 0, jumping: 0 };

export function fetchTime({ width, waits }: BusTiming, length: number, busCycle: number): FetchTime {
  if (width === FAST.width && waits === FAST.waits) return NO_FETCH_TIME;
  const cycle = busCycle + waits;
  const straight = Math.ceil((length * cycle * 8) / width);
  return { straight, jumping: straight + cycle };
}
