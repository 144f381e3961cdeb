// The objects in `mcu.analog`, through which a user applies voltages to the AD converter's inputs and reference.
import { guardNames, refuseAssignments } from '../../common/arguments/members.js';
import { describe } from '../../common/arguments/refuse.js';
import type { ChipDescription } from '../../generated/support/chip-description.js';
import { InputError } from '../../common/input-error.js';
import { analogNames, analogPins, type REFERENCE } from '../machine/pins/voltages.js';
import type { System } from '../machine/system.js';
import { cycleOf, type When } from './when.js';

/** The name of an analog input (`AN0` and up) or of a reference voltage (`VREFH` or `VREFL`). */
export type AnalogName = `AN${number}` | keyof typeof REFERENCE;

/** An input or a reference pin of the AD converter, seen from outside the chip. */
export class AnalogInput {
  static {
    refuseAssignments(this, { volts: 'use set(volts)' });
  }

  /** @internal */
  constructor(
    private readonly system: System,
    /** The input's name, such as `AN0` or `VREFH`. */
    readonly name: string,
  ) {}

  /** The current voltage, in volts. */
  get volts(): number {
    return this.system.voltages.get(this.name);
  }

  /** Applies a voltage, now or at the time `when`. The voltage stays until you set another, even through a reset. */
  set(volts: number, when?: When): void {
    const { system, name } = this;
    if (!Number.isFinite(volts)) {
      const given = typeof volts === 'string' ? `'${String(volts)}'` : describe(volts);
      throw new InputError(`${name} takes a number of volts, such as 1.25, so it cannot be ${given}`);
    }
    system.voltages.schedule.add({ cycle: cycleOf(system, name, when), name, volts });
  }
}

/** @internal Creates the object behind `mcu.analog`. */
export function analogInputsOf(system: System): Record<AnalogName, AnalogInput> {
  const inputs = Object.fromEntries(analogNames(system.chip).map((name) => [name, new AnalogInput(system, name)]));
  const missing = `the ${system.chip.name} has no analog input`;
  return guardNames(inputs as Record<AnalogName, AnalogInput>, { missing, change: '.set(volts)' });
}

/** @internal Returns an input's name, given that name or the name of its pin, in upper or lower case. */
export function findAnalogInput(chip: ChipDescription, name: string): string {
  const matches = (other: string): boolean => other.toUpperCase() === name.toUpperCase();
  const names = analogNames(chip);
  const found = names.find(matches) ?? analogPins(chip).find(({ pin }) => matches(pin))?.signal;
  if (found) return found;
  throw new InputError(`the ${chip.name} has no analog input ${JSON.stringify(name)}; it has ${names.join(', ')}`);
}
