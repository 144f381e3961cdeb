import type { Size } from '../../generated/support/cpu-description.js';

/** How an area of memory is reached. */
export interface BusTiming {
  readonly width: 8 | 16;
  readonly waits: number;
}

/** The least that an instruction can take, because of where it lies. */
export interface FetchTime {
  readonly straight: number;
  /** With the fetch that a jump throws away. */
  readonly jumping: number;
}

export const FAST: BusTiming = { width: 16, waits: 0 };

export const NO_FETCH_TIME: FetchTime = { straight: 0, jumping: 0 };

export function fetchTime({ width, waits }: BusTiming, length: number, busCycle: number): FetchTime {
  if (width === FAST.width && waits === FAST.waits) return NO_FETCH_TIME;
  const cycle = busCycle + waits;
  const straight = Math.ceil((length * cycle * 8) / width);
  return { straight, jumping: straight + cycle };
}

/** The time that the manual's state counts allow for one access. */
export const tableAccessStates = (size: Size, busCycle: number): number => (size === 4 ? 2 : 1) * busCycle;

/** The time for one byte of an access. On a 16-bit bus an odd byte travels with the byte before it, if there is one. */
export const byteStates = ({ width, waits }: BusTiming, address: number, first: boolean, busCycle: number): number =>
  !first && width === 16 && (address & 1) === 1 ? 0 : busCycle + waits;
