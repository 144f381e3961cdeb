// The time of data accesses on the bus, in states. `busCycle` is the length of one bus cycle without waits.
import type { Size } from '../../generated/support/cpu-description.js';

/** The bus width, in bits, and the wait states of an area of memory. */
export interface BusTiming {
  readonly width: 8 | 16;
  readonly waits: number;
}

export const isSameTiming = (a: BusTiming, b: BusTiming): boolean => a.width === b.width && a.waits === b.waits;

/** The timing that the manual's state counts assume. */
export const FAST: BusTiming = { width: 16, waits: 0 };

/** The time of one data access that the manual's state counts already include. */
export const tableAccessStates = (size: Size, busCycle: number): number => (size === 4 ? 2 : 1) * busCycle;

/**
 * The time for one byte of an access. On a 16-bit bus, a byte at an odd address shares the bus cycle of the byte before
 * it, unless it is the first byte of the access.
 */
export const byteStates = ({ width, waits }: BusTiming, address: number, first: boolean, busCycle: number): number =>
  !first && width === 16 && (address & 1) === 1 ? 0 : busCycle + waits;
