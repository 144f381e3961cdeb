// The optional `when` argument, which schedules a change of a pin or a voltage.
import { isObject, nullable } from '../../common/arguments/checks.js';
import { optionsOf } from '../../common/arguments/options.js';
import { InputError } from '../../common/input-error.js';
import { cyclesIn, type Duration } from '../../common/units.js';
import type { System } from '../machine/system.js';
import { duration } from './arguments.js';

/** When a change happens: `{ at }` or `{ after }`. A time in the past means now. */
export type When =
  | {
      /** The chip time of the change, counted from power-on. */
      readonly at: Duration;
      readonly after?: never;
    }
  | {
      /** The delay until the change, counted from now. */
      readonly after: Duration;
      readonly at?: never;
    };

const whenOptions = optionsOf<Partial<When>>({ at: nullable(duration), after: duration });

/** @internal Converts `when` to an oscillator cycle. `name` is the pin or input, for error messages. */
export function cycleOf({ scheduler, hertz }: System, name: string, when: When | undefined): number {
  if (when === undefined) return scheduler.now;
  if (isObject(when)) whenOptions(when, `a change of ${name}`);
  const { at, after }: Partial<When> = isObject(when) ? when : {};
  const time = at ?? after;
  if (time === undefined || (at !== undefined && after !== undefined)) {
    throw new InputError(`say when ${name} changes with either { at: '2ms' } or { after: '2ms' }`);
  }
  return (at === undefined ? scheduler.now : 0) + cyclesIn(time, hertz);
}
