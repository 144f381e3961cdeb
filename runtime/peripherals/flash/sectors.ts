// Divides the flash memory into sectors (TMP91FY42 data sheet, table 3.14.3).
import { constantSeries } from '../boot-rom/lookup.js';
import type { FlashConstants } from './command-sequences.js';

export interface Sector {
  readonly offset: number;
  readonly size: number;
}

/** A sector starts at each multiple of `sectorSize`, and at each further offset that the chip gives. */
export function sectorsOf(constants: FlashConstants, flashSize: number): Sector[] {
  const starts = new Set(constantSeries(constants, 'sectorStart').map(([, offset]) => offset));
  for (let offset = 0; offset < flashSize; offset += constants.sectorSize) starts.add(offset);
  return [...starts]
    .filter((offset) => offset < flashSize)
    .sort((a, b) => a - b)
    .map((offset, index, sorted) => ({ offset, size: (sorted.at(index + 1) ?? flashSize) - offset }));
}
