import type { ChipDescription, RegisterLayout } from '../../generated/support/chip-description.js';

/** The special function registers of all the chip's peripherals. */
export const registersOf = ({ peripherals }: ChipDescription): RegisterLayout[] =>
  peripherals.flatMap(({ registers }) => Object.values(registers));
