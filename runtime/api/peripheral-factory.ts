// Chooses the class for each of a chip's peripherals: the user's class if there is one, otherwise the built-in class,
// otherwise `Unmodelled`, which only stores its registers.
import { warn } from '../../common/arguments/refuse.js';
import { InputError } from '../../common/input-error.js';
import { closestName, didYouMean } from '../../common/suggest.js';
import type { ChipDescription, PeripheralLayout } from '../../generated/support/chip-description.js';
import { HOOK_PREFIXES } from '../../generated/support/peripheral.js';
import type { PeripheralFactory } from '../machine/system.js';
import { builtInPeripherals, type PeripheralClass } from '../peripherals/index.js';
import { Unmodelled } from '../peripherals/unmodelled.js';
import { checkedServices } from './checked-services.js';
import { behaviours } from './chips/catalogue.js';
import { PeripheralGuard } from './peripheral-guard.js';

function checkKind(chip: ChipDescription, name: string): void {
  const kinds = new Set(chip.peripherals.map(({ kind }) => kind));
  if (kinds.has(name)) return;
  const advice = didYouMean(name, kinds) ?? `its kinds are ${[...kinds].join(', ')}`;
  throw new InputError(`the ${chip.name} has no peripheral of the kind ${name}; ${advice}`);
}

function memberNames(object: object): string[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype ? [...Object.getOwnPropertyNames(object), ...memberNames(prototype)] : [];
}

/** The stub finds hooks by name, so in plain JavaScript a misspelt hook would never be called. */
function warnOfMisspeltHooks(peripheral: object, { kind, registers }: PeripheralLayout): void {
  const hooks = Object.keys(registers).flatMap((register) => HOOK_PREFIXES.map((prefix) => prefix + register));
  const missing = hooks.filter((hook) => !(hook in peripheral));
  for (const name of memberNames(peripheral)) {
    const looksLikeHook = HOOK_PREFIXES.some((prefix) => name.toLowerCase().startsWith(prefix.toLowerCase()));
    const meant = looksLikeHook && !hooks.includes(name) && closestName(name, missing);
    if (meant) warn(`the class for ${kind} has ${name}, which is not a hook; did you mean ${meant}?`);
  }
}

export function peripheralFactory(
  chip: ChipDescription,
  own: Readonly<Record<string, PeripheralClass>> = {},
): PeripheralFactory {
  for (const name of Object.keys(own)) checkKind(chip, name);
  const classes = new Map(Object.entries({ ...builtInPeripherals, ...own }));
  return (layout, services) => {
    const Behaviour = classes.get(layout.kind) ?? (layout.builtIn && behaviours.get(layout.kind)) ?? Unmodelled;
    if (Behaviour !== own[layout.kind]) return new Behaviour(layout, services);
    const guard = new PeripheralGuard(layout.name, services.clocks);
    const peripheral = (guard.peripheral = new Behaviour(layout, checkedServices(services, guard)));
    if (typeof peripheral.connect !== 'function' || typeof peripheral.resetRegisters !== 'function') {
      const stubs = `${layout.kind}Stub, from the generated module, or PeripheralStub`;
      throw new InputError(`the class for ${layout.kind} must extend ${stubs}`);
    }
    warnOfMisspeltHooks(peripheral, layout);
    return peripheral;
  };
}
