import { PortsStub } from '../../generated/peripherals/ports.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';

export class Ports extends PortsStub {
  protected override hooksFor(register: string): RegisterHooks {
    return this.services.pins.connectPort(this.layout.registers[register].address);
  }
}
