import type { ChipDescription, MemoryRegion, RegisterLayout } from '../../generated/support/chip-description.js';

/** The special function registers of all the chip's peripherals. */
export const registersOf = ({ peripherals }: ChipDescription): RegisterLayout[] =>
  peripherals.flatMap(({ registers }) => Object.values(registers));

/** The regions of the chip's memory map that hold special function registers. */
export const registerAreasOf = ({ memory }: ChipDescription): MemoryRegion[] =>
  Object.values(memory).filter(({ kind }) => kind === 'registers');
