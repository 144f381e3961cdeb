import { findAnalogInput } from '../runtime/api/analog.js';
import type { AnyMachine } from '../runtime/api/machine.js';
import { cyclesIn, parseVolts } from '../common/units.js';
import { inContext, splitSetting } from './arguments.js';

/** Times count from where the run starts. */
export function applyAnalogArguments({ system, horizon }: AnyMachine, texts: readonly string[]): void {
  for (const text of texts) {
    inContext(`--analog ${text}`, () => {
      const { name, value, time = '0' } = splitSetting(text, 'VOLTS', 'AN0=1.25@2ms');
      system.voltages.timetable.add({
        name: findAnalogInput(system.chip, name),
        volts: parseVolts(value),
        cycle: horizon + cyclesIn(time, system.hertz),
      });
    });
  }
}
