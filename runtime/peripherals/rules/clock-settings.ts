// What the rules of other blocks need to know of the clock generator.
import type { System } from '../../machine/system.js';
import { ClockGenerator } from '../clock-generator.js';

/** Call it once every peripheral has been made. */
export const clockGeneratorOf = ({ peripherals }: System): ClockGenerator | undefined =>
  peripherals.find((peripheral) => peripheral instanceof ClockGenerator);

/** Calls back after each write that may have changed the gear. */
export function watchGear({ chip, registerSpace }: System, watcher: () => void): void {
  const control = chip.peripherals.find(({ kind }) => kind === 'ClockGenerator')?.registers.SYSCR1;
  if (control) registerSpace.watch(control.address, watcher);
}
