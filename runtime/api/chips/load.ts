// Loads one chip's modules on demand, for a front end that learns of the chip at run time.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { AnyMachine, MachineOptions } from '../machine.js';
import { behaviours } from './catalogue.js';
import { chipNameOf, type ChipName } from './names.js';

interface ChipModules {
  /** This loads no emulator. */
  description(): Promise<{ readonly chip: ChipDescription }>;
  machine(): Promise<new (options: MachineOptions) => AnyMachine>;
}

const MODULES: Readonly<Record<ChipName, ChipModules>> = {
  tmp91c829: {
    description: () => import('../../../generated/chip.js'),
    machine: async () => (await import('./tmp91c829.js')).Tmp91c829,
  },
  tmp91fy42: {
    description: () => import('../../../generated/chips/tmp91fy42/chip.js'),
    machine: async () => (await import('./tmp91fy42.js')).Tmp91fy42,
  },
  tmp91c815: {
    description: () => import('../../../generated/chips/tmp91c815/chip.js'),
    machine: async () => (await import('./tmp91c815.js')).Tmp91c815,
  },
};

export const loadBuiltInChip = async (name: ChipName): Promise<ChipDescription> =>
  (await MODULES[name].description()).chip;

export type MachineFactory = (options: MachineOptions) => AnyMachine;

/** A built-in chip gets its own class, which has members such as `serial0`. */
export async function loadMachineFactory(chip: ChipDescription): Promise<MachineFactory> {
  const name = chipNameOf(chip.name);
  const ChipMachine = name && chip === (await loadBuiltInChip(name)) ? await MODULES[name].machine() : undefined;
  const needsOtherChips = chip.peripherals.some(({ kind, builtIn }) => builtIn && !behaviours.has(kind));
  const { Machine } = await (needsOtherChips ? import('./any-chip.js') : import('../machine.js'));
  return (options) => (ChipMachine ? new ChipMachine(options) : new Machine(chip, options));
}
