// The entry for chip descriptions, which loads no emulator.
// The files in this folder are the library as the project's own front ends see it. They are not published. There is
// one for each part that can be loaded on demand, so that a command loads only what it uses.
export type { ChipDescription } from '../../generated/support/chip-description.js';
export { loadBuiltInChip, loadMachineFactory, type MachineFactory } from '../api/chips/load.js';
export { CHIP_NAMES, type ChipName, chipNameOf } from '../api/chips/names.js';
