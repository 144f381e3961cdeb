import type { ChipDescription } from '../../generated/support/chip-description.js';
import { InputError } from '../../common/input-error.js';
import { didYouMean } from '../../common/suggest.js';
import type { PeripheralFactory } from '../machine/system.js';
import { AdConverter } from './ad-converter.js';
import { BootRom } from './boot-rom/boot-rom.js';
import { ChipSelect } from './chip-select/chip-select.js';
import { ClockGenerator } from './clock-generator.js';
import { InterruptController } from './interrupt-controller.js';
import { MicroDma } from './micro-dma.js';
import { MultiVector } from './multi-vector.js';
import { createOwnPeripheral, type Behaviour } from './own-peripheral.js';
import { Ports } from './ports.js';
import { SerialChannel } from './serial/serial-channel.js';
import { Timer16 } from './timers/timer16.js';
import { Timer8 } from './timers/timer8.js';
import { Unmodelled } from './unmodelled.js';
import { Watchdog } from './watchdog.js';

/** By the name of the kind that each completes. */
const builtIn: Readonly<Record<string, Behaviour>> = {
  AdConverter,
  BootRom,
  ChipSelect,
  ClockGenerator,
  InterruptController,
  MicroDma,
  MultiVector,
  Ports,
  SerialChannel,
  Timer16,
  Timer8,
  Watchdog,
};

export function peripheralFactory(
  chip: ChipDescription,
  own: Readonly<Record<string, Behaviour>> = {},
): PeripheralFactory {
  for (const name of Object.keys(own)) {
    const kinds = new Set(chip.peripherals.map(({ kind }) => kind));
    if (kinds.has(name)) continue;
    const advice = didYouMean(name, kinds) ?? `its kinds are ${[...kinds].join(', ')}`;
    throw new InputError(`the ${chip.name} has no peripheral of the kind ${name}; ${advice}`);
  }
  const behaviours = new Map(Object.entries({ ...builtIn, ...own }));
  return (layout, services, system) => {
    const behaviour = behaviours.get(layout.kind) ?? Unmodelled;
    if (behaviour === own[layout.kind]) return createOwnPeripheral(behaviour, layout, services, system);
    return new behaviour(layout, services, system);
  };
}
