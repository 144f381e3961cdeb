// The multi vector controller, which moves the vector table (TMP91C829 manual, section 3.13.1). Its registers supply
// the upper address lines when the CPU reads a vector. Vectors below `firstVector` stay at their fixed addresses.
import { MultiVectorStub } from '../../generated/peripherals/multi-vector.js';
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import { extract, insert } from '../../generated/support/fields.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../generated/support/services.js';

export class MultiVector extends MultiVectorStub {
  private readonly fixedBase: number;
  private movedBase = 0;

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    const { firstVector } = this.constants;
    this.fixedBase = services.chip.cpu.vectors.base;
    services.interrupts.mapVectors((vector) => (vector < firstVector ? this.fixedBase : this.movedBase) + vector);
  }

  override onReset(): void {
    this.locateTable();
  }

  override onRestore(): void {
    this.locateTable();
  }

  protected override hooksFor(): RegisterHooks {
    return { onWrite: () => this.locateTable() };
  }

  private locateTable(): void {
    let base = this.fixedBase;
    for (const { address, fields } of Object.values(this.layout.registers)) {
      for (const field of Object.values(fields)) {
        if (field.addressLines)
          base = insert(base, field.addressLines, extract(this.services.registers[address], field));
      }
    }
    this.movedBase = base;
  }
}
