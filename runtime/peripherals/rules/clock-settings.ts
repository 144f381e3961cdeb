// What the rules of other blocks need to know of the clock generator.
import type { System } from '../../machine/system.js';
import { ClockGenerator } from '../clock-generator.js';

/** The field that has put the prescalers on a fixed division of fc, if it has. */
export function fixedPrescalerField({ peripherals }: System): string | undefined {
  const control = peripherals.find((peripheral) => peripheral instanceof ClockGenerator)?.regs.SYSCR0;
  if (!control || control.PRCK === 'FFPH') return undefined;
  return `${control.layout.name}.${control.layout.fields.PRCK.name}`;
}

/** Calls back after each write that may have changed the gear. */
export function watchGear({ chip, registerSpace }: System, watcher: () => void): void {
  const control = chip.peripherals.find(({ kind }) => kind === 'ClockGenerator')?.registers.SYSCR1;
  if (control) registerSpace.watch(control.address, watcher);
}
