// The I/O ports (TMP91C829 manual, section 3.6). The chip's spec says which register bit is a pin's latch, direction or
// function select, so this class only connects each register to the pin service, which models the pins.
import { PortsStub } from '../../generated/peripherals/ports.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';

export class Ports extends PortsStub {
  protected override hooksFor(register: string): RegisterHooks {
    return this.services.pins.connectPort(this.layout.registers[register].address);
  }
}
