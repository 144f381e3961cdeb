// The optional time of a change to a pin or a voltage.
import { isObject, nullable } from '../../common/arguments/checks.js';
import { optionsOf } from '../../common/arguments/options.js';
import { InputError } from '../../common/input-error.js';
import { cyclesIn, type Duration } from '../../common/units.js';
import type { System } from '../machine/system.js';
import { duration } from './arguments.js';

/** A chip time: counted from power-on, or from now. One that has passed means now. */
export type When =
  { readonly at: Duration; readonly after?: never } | { readonly after: Duration; readonly at?: never };

const whenOptions = optionsOf<Partial<When>>({ at: nullable(duration), after: duration });

/** @internal The oscillator cycle at which the input of this name is to change. */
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
