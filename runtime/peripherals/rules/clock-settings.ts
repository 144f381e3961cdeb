// What the rules of other peripherals need to know of the clock generator.
import type { ClockGeneratorStub } from '../../../generated/peripherals/clock-generator.js';
import type { PeripheralServices } from '../../../generated/support/services.js';

const KIND = 'ClockGenerator';

/** Call it once every peripheral has been constructed. */
export const clockGeneratorOf = (services: PeripheralServices): ClockGeneratorStub | undefined =>
  (services.peripheralsOfKind(KIND) as ClockGeneratorStub[]).at(0);

/** Calls the listener after each write that may have changed the gear. */
export function watchGear({ chip, sfr }: PeripheralServices, listener: () => void): void {
  const control = chip.peripherals.find(({ kind }) => kind === KIND)?.registers.SYSCR1;
  if (control) sfr.watch(control.address, listener);
}
