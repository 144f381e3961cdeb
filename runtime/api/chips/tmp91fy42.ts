import { chip, type PinFunctionName, type PinName, type Registers } from '../../../generated/chips/tmp91fy42/chip.js';
import { refuseAssignments } from '../../../common/arguments/members.js';
import { Flash } from '../../peripherals/flash/flash.js';
import { SerialBus } from '../../peripherals/serial-bus/serial-bus.js';
import { SingleBoot } from '../../peripherals/single-boot/single-boot.js';
import { ClockTimer } from '../../peripherals/timekeeping/clock-timer.js';
import { Machine, type MachineOptions } from '../machine.js';
import type { Terminal } from '../terminal.js';
import { registerChip } from './catalogue.js';

/** A `Machine` for the TMP91FY42, with typed registers and pins. */
export class Tmp91fy42 extends Machine<Registers, PinName | PinFunctionName> {
  /** The chip's description, for the option `chip` of the assembler and the disassembler. */
  static readonly chip = registerChip(chip, { ClockTimer, Flash, SerialBus, SingleBoot });

  static {
    refuseAssignments(this);
  }

  /** Creates a TMP91FY42 that has just been powered on, or that resumes from the snapshot in `options.resume`. */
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
