// The built-in behaviour of each kind of peripheral. List a new one here.
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../generated/support/services.js';
import { AdConverter } from './ad-converter/ad-converter.js';
import { BoosterClock } from './booster-clock.js';
import { BootRom } from './boot-rom/boot-rom.js';
import { ChipSelect } from './chip-select/chip-select.js';
import { ClockGenerator } from './clock-generator/clock-generator.js';
import { Flash } from './flash/flash.js';
import { InterruptController } from './interrupt-controller/interrupt-controller.js';
import { KeyWakeUp } from './key-wake-up.js';
import { LcdController } from './lcd-controller/lcd-controller.js';
import { MicroDma } from './micro-dma/micro-dma.js';
import { Mmu } from './mmu.js';
import { MultiVector } from './multi-vector.js';
import { Ports } from './ports.js';
import { RomProtection } from './rom-protection.js';
import { SerialBus } from './serial-bus/serial-bus.js';
import { SerialChannel } from './serial/serial-channel.js';
import { SingleBoot } from './single-boot/single-boot.js';
import { ClockTimer } from './timekeeping/clock-timer.js';
import { MelodyAlarm } from './timekeeping/melody-alarm.js';
import { RealTimeClock } from './timekeeping/real-time-clock.js';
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

/** The classes of the other chips' kinds. Only a kind that says `builtIn` gets one, so users' kinds may have these names. */
export const optionalPeripherals: Readonly<Record<string, PeripheralClass>> = {
  BoosterClock,
  ClockTimer,
  Flash,
  KeyWakeUp,
  LcdController,
  MelodyAlarm,
  Mmu,
  RealTimeClock,
  RomProtection,
  SerialBus,
  SingleBoot,
};
