// Reads the setting for the low-speed oscillator, which an option or a board gives.
import { InputError } from '../../../common/input-error.js';
import { parseFrequency } from '../../../common/units.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';

/** Returns the frequency in hertz, or undefined for `none`. */
export function parseLowClock(setting: string | number, { name, lowOscillator }: ChipDescription): number | undefined {
  if (!lowOscillator) throw new InputError(`the ${name} has no low-speed oscillator`);
  if (setting === 'none') return undefined;
  try {
    return parseFrequency(setting);
  } catch {
    throw new InputError(`'${setting}' is not a frequency; write it like 32.768kHz or 32768, or write none`);
  }
}
