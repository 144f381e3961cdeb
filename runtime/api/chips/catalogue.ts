// The built-in chips that the program has loaded. Each chip's module registers itself here, and is not imported here. So
// a bundler can leave out the chips that a program does not import.
import { InputError } from '../../../common/input-error.js';
import { didYouMean } from '../../../common/suggest.js';
import { cpu } from '../../../generated/cpu/index.js';
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { PeripheralClass } from '../../peripherals/index.js';
import { CHIP_NAMES, chipNameOf } from './names.js';

const descriptions = new Map<string, ChipDescription>();

/** The classes of the kinds that say `builtIn`, by the name of the kind. */
export const behaviours = new Map<string, PeripheralClass>();

/** @param classes The behaviours that this chip needs, and the default chip does not. */
export function registerChip<Chip extends ChipDescription>(
  chip: Chip,
  classes: Readonly<Record<string, PeripheralClass>> = {},
): Chip {
  descriptions.set(chip.name.toLowerCase(), chip);
  for (const [kind, Behaviour] of Object.entries(classes)) behaviours.set(kind, Behaviour);
  return chip;
}

/** The description of a chip that may be given by its name. */
export function descriptionOf(chip: ChipDescription | string): ChipDescription {
  if (typeof chip !== 'string') return chip;
  const name = chipNameOf(chip);
  if (!name) {
    const advice = didYouMean(chip.toLowerCase(), CHIP_NAMES) ?? `the chips are ${CHIP_NAMES.join(', ')}`;
    throw new InputError(`there is no built-in chip ${JSON.stringify(chip)}; ${advice}`);
  }
  const description = descriptions.get(name);
  if (description) return description;
  const className = name[0].toUpperCase() + name.slice(1);
  throw new InputError(`the bundler has left out the chip ${name}; import ${className}, and pass ${className}.chip`);
}

/** The chip's CPU, or the built-in CPU if no chip is given. */
export const cpuOf = (chip: ChipDescription | string | undefined): CpuDescription =>
  chip === undefined ? cpu : descriptionOf(chip).cpu;
