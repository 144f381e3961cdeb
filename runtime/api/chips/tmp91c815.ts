import { chip, type PinFunctionName, type PinName, type Registers } from '../../../generated/chips/tmp91c815/chip.js';
import { refuseAssignments } from '../../../common/arguments/members.js';
import { BoosterClock } from '../../peripherals/booster-clock.js';
import { KeyWakeUp } from '../../peripherals/key-wake-up.js';
import { LcdController } from '../../peripherals/lcd-controller/lcd-controller.js';
import { Mmu } from '../../peripherals/mmu.js';
import { RomProtection } from '../../peripherals/rom-protection.js';
import { SerialBus } from '../../peripherals/serial-bus/serial-bus.js';
import { MelodyAlarm } from '../../peripherals/timekeeping/melody-alarm.js';
import { RealTimeClock } from '../../peripherals/timekeeping/real-time-clock.js';
import { Machine, type MachineOptions } from '../machine.js';
import type { Terminal } from '../terminal.js';
import { registerChip } from './catalogue.js';

/** A `Machine` for the TMP91C815, with typed registers and pins. */
export class Tmp91c815 extends Machine<Registers, PinName | PinFunctionName> {
  /** The chip's description, for the option `chip` of the assembler and the disassembler. */
  static readonly chip = registerChip(chip, {
    BoosterClock,
    KeyWakeUp,
    LcdController,
    MelodyAlarm,
    Mmu,
    RealTimeClock,
    RomProtection,
    SerialBus,
  });

  static {
    refuseAssignments(this);
  }

  /** Creates a TMP91C815 that has just been powered on, or that resumes from the snapshot in `options.resume`. */
  constructor(options?: MachineOptions) {
    super(chip, options);
  }

  /** The terminal that is connected to serial channel 0. */
  get serial0(): Terminal {
    return this.serial(0);
  }

  /** The terminal that is connected to serial channel 1. */
  get serial1(): Terminal {
    return this.serial(1);
  }
}
