// Finds the clock generator, for the boot loader and for the rules of other peripherals that depend on its settings.
import type { ClockGeneratorStub } from '../../../generated/peripherals/clock-generator.js';
import type { PeripheralServices } from '../../../generated/support/services.js';

const KIND = 'ClockGenerator';

/** The chip's clock generator, if it has one. Call this only after all peripherals have been constructed. */
export const clockGeneratorOf = (services: PeripheralServices): ClockGeneratorStub | undefined =>
  (services.peripheralsOfKind(KIND) as ClockGeneratorStub[]).at(0);

/** Calls the listener after each write that may have changed fFPH. */
export function watchGear({ chip, sfr }: PeripheralServices, listener: () => void): void {
  const generator = chip.peripherals.find(({ kind }) => kind === KIND);
  for (const control of [generator?.registers.SYSCR1, generator?.registers.DFMCR0]) {
    if (control) sfr.watch(control.address, listener);
  }
}
