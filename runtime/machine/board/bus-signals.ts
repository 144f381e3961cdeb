// Finds the signals of a chip's external bus that a board's memories and devices can be wired to.
import type { ChipDescription } from '../../../generated/support/chip-description.js';

/** The chip select controller's outputs, and then those that other kinds mark as chip selects. */
export const chipSelectsOf = ({ peripherals }: ChipDescription): string[] => [
  ...peripherals
    .flatMap(({ kind, signals }) => (kind === 'ChipSelect' ? Object.values(signals) : []))
    .filter((signal) => /^CS\d+$/.test(signal)),
  ...peripherals.flatMap(({ chipSelects = [] }) => chipSelects),
];

/** The signal of an address line. The lines above the CPU's own are extended ones, such as EA24. */
export const addressSignal = ({ cpu }: ChipDescription, line: number): string =>
  `${line < cpu.addressBits ? 'A' : 'EA'}${line}`;

/** The name of the first pin that has this signal among its functions. */
export const pinCarrying = ({ pins }: ChipDescription, name: string | undefined): string | undefined =>
  pins.find(({ functions }) => functions.some(({ signal }) => signal === name))?.name;

/** The number of addresses that the chip's pins can tell apart. */
export function physicalSpaceOf(chip: ChipDescription): number {
  let lines = chip.cpu.addressBits;
  while (pinCarrying(chip, addressSignal(chip, lines))) lines++;
  return 2 ** lines;
}
