// Chooses the class of each of a chip's peripherals: the user's, else the built-in one, else plain storage.
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import type { ChipDescription } from '../../generated/support/chip-description.js';
import type { PeripheralFactory } from '../machine/system.js';
import { builtInPeripherals, type PeripheralClass } from '../peripherals/index.js';
import { Unmodelled } from '../peripherals/unmodelled.js';
import { checkedServices } from './checked-services.js';

function checkKind(chip: ChipDescription, name: string): void {
  const kinds = new Set(chip.peripherals.map(({ kind }) => kind));
  if (kinds.has(name)) return;
  const advice = didYouMean(name, kinds) ?? `its kinds are ${[...kinds].join(', ')}`;
  throw new InputError(`the ${chip.name} has no peripheral of the kind ${name}; ${advice}`);
}

export function peripheralFactory(
  chip: ChipDescription,
  own: Readonly<Record<string, PeripheralClass>> = {},
): PeripheralFactory {
  for (const name of Object.keys(own)) checkKind(chip, name);
  const classes = new Map(Object.entries({ ...builtInPeripherals, ...own }));
  return (layout, services) => {
    const Behaviour = classes.get(layout.kind) ?? Unmodelled;
    if (Behaviour !== own[layout.kind]) return new Behaviour(layout, services);
    const peripheral = new Behaviour(layout, checkedServices(services, layout.name));
    if (typeof peripheral.connect === 'function' && typeof peripheral.resetRegisters === 'function') return peripheral;
    throw new InputError(`the class for ${layout.kind} must extend ${layout.kind}Stub, from the generated module`);
  };
}
