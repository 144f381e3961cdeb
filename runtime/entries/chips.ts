// The entry for chip descriptions, which loads no emulator.
// The files in this folder are the library as the project's own front ends see it. They are not published. There is
// one for each part that can be loaded on demand, so that a command loads only what it uses.
export { chip as builtInChip } from '../../generated/chip.js';
export type { ChipDescription } from '../../generated/support/chip-description.js';
