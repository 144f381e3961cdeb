// The fallback for a kind of peripheral that has no handwritten behaviour. It stores the registers, and reports each
// access to them as unmodelled.
import { PeripheralStub, type RegisterHooks } from '../../generated/support/peripheral.js';

export class Unmodelled extends PeripheralStub {
  protected override hooksFor(register: string): RegisterHooks {
    const { name, kind, registers } = this.layout;
    const message = `${registers[register].name} only stores its value: ${name} (${kind}) has no behaviour`;
    const report = (): void => this.services.report('unmodelled', name, message);
    return { onRead: report, onWrite: report };
  }
}
