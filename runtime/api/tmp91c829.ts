import { chip, type PinFunctionName, type PinName, type Registers } from '../../generated/chip.js';
import { refuseAssignments } from '../../common/arguments/members.js';
import type { Terminal } from './terminal.js';
import { Machine, type MachineOptions } from './machine.js';

/** A TMP91C829, just out of reset. */
export class Tmp91c829 extends Machine<Registers, PinName | PinFunctionName> {
  static {
    refuseAssignments(this);
  }

  constructor(options?: MachineOptions) {
    super(chip, options);
  }

  get serial0(): Terminal {
    return this.serial(0);
  }

  get serial1(): Terminal {
    return this.serial(1);
  }
}
