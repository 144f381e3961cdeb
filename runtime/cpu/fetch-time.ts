// The time to fetch an instruction from memory that is narrower or slower than the manual's state counts assume. The
// manual gives no formula, so this is an estimate, with no prefetch queue.
import { FAST, type BusTiming } from '../memory/timing.js';

/** The minimum states of an instruction, because of the memory that it is fetched from. */
export interface FetchTime {
  /** The minimum when the next instruction follows. */
  readonly straight: number;
  /** The minimum when the instruction jumps. It includes one more bus cycle, for the fetch that a jump discards. */
  readonly jumping: number;
}

export const NO_FETCH_TIME: FetchTime = { straight: 0, jumping: 0 };

export function fetchTime({ width, waits }: BusTiming, length: number, busCycle: number): FetchTime {
  if (width === FAST.width && waits === FAST.waits) return NO_FETCH_TIME;
  const cycle = busCycle + waits;
  const straight = Math.ceil((length * cycle * 8) / width);
  return { straight, jumping: straight + cycle };
}
