import type { Size } from '../../generated/support/cpu-description.js';

/** How an area of memory is reached. */
export interface BusTiming {
  readonly width: 8 | 16;
  readonly waits: number;
}

export const FAST: BusTiming = { width: 16, waits: 0 };

/** The time that the manual's state counts allow for one access. */
export const tableAccessStates = (size: Size, busCycle: number): number => (size === 4 ? 2 : 1) * busCycle;

/** The time for one byte of an access. On a 16-bit bus an odd byte travels with the byte before it, if there is one. */
export const byteStates = ({ width, waits }: BusTiming, address: number, first: boolean, busCycle: number): number =>
  !first && width === 16 && (address & 1) === 1 ? 0 : busCycle + waits;
