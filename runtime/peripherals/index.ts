// The behaviour of each kind of peripheral that the default chip has. List a new one here. The class of a kind that only
// other chips have is listed in their files in runtime/api/chips/.
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../generated/support/services.js';
import { AdConverter } from './ad-converter/ad-converter.js';
import { BootRom } from './boot-rom/boot-rom.js';
import { ChipSelect } from './chip-select/chip-select.js';
import { ClockGenerator } from './clock-generator/clock-generator.js';
import { InterruptController } from './interrupt-controller/interrupt-controller.js';
import { MicroDma } from './micro-dma/micro-dma.js';
import { MultiVector } from './multi-vector.js';
import { Ports } from './ports.js';
import { SerialChannel } from './serial/serial-channel.js';
import { Timer16 } from './timers/timer16.js';
import { Timer8 } from './timers/timer8.js';
import { Watchdog } from './watchdog.js';

/** The behaviour of a kind of peripheral: a class that extends the kind's stub. */
export type PeripheralClass = new (layout: PeripheralLayout, services: PeripheralServices) => Peripheral;

/** The classes of the default chip's kinds, by the name of the kind. Any kind of such a name gets the class. */
export const builtInPeripherals: Readonly<Record<string, PeripheralClass>> = {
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
