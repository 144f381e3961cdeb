// `--analog`: applies voltages to the analog inputs.
import { cyclesIn, parseVolts } from '../common/units.js';
import { type AnyMachine, chipOf, findAnalogInput, hertzOf, scheduleVoltage } from '../runtime/entries/machine.js';
import { inContext, splitSetting } from './arguments.js';

/** Each time counts from the start of this run. After `--resume`, that is the time of the snapshot. */
export function applyAnalogArguments(machine: AnyMachine, texts: readonly string[]): void {
  for (const text of texts) {
    inContext(`--analog ${text}`, () => {
      const { name, value, time = '0' } = splitSetting(text, 'VOLTS', 'AN0=1.25@2ms');
      const input = findAnalogInput(chipOf(machine), name);
      scheduleVoltage(machine, input, parseVolts(value), cyclesIn(time, hertzOf(machine)));
    });
  }
}
