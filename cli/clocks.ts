// `--clock` and `--low-clock`: turns them into a machine's options, and warns of a frequency that the chip is not rated
// for. Without the warning, `--clock 36` would silently run at 36 Hz.
import type { ChipDescription } from '../runtime/entries/chips.js';
import { type MachineOptions, parseLowClock } from '../runtime/entries/machine.js';
import { inContext } from './arguments.js';

export interface ClockOptions {
  readonly clock?: number;
  readonly lowClock?: string;
}

const HERTZ_IN = { MHz: 1e6, kHz: 1e3 };

function warnIfOutside(
  option: string,
  hertz: number,
  name: string,
  { min, max }: ChipDescription['oscillator'],
  unit: keyof typeof HERTZ_IN,
): void {
  if (hertz >= min && hertz <= max) return;
  const range = `${min / HERTZ_IN[unit]} to ${max / HERTZ_IN[unit]} ${unit}`;
  console.error(`warning: ${option} is ${hertz} Hz, and the ${name} is rated for ${range}`);
}

function lowClockOf(setting: string, chip: ChipDescription): MachineOptions['lowClock'] {
  const hertz = inContext('--low-clock', () => parseLowClock(setting, chip));
  if (hertz === undefined || !chip.lowOscillator) return 'none';
  warnIfOutside('--low-clock', hertz, chip.name, chip.lowOscillator, 'kHz');
  return `${hertz}Hz`;
}

/** A DFM takes a slower oscillator than the chip does without it. */
function oscillatorOf({ oscillator, peripherals }: ChipDescription): ChipDescription['oscillator'] {
  const lowest = peripherals.map(({ constants }) => ('minDfmHertz' in constants ? constants.minDfmHertz : Infinity));
  return { ...oscillator, min: Math.min(oscillator.min, ...lowest) };
}

export function clockSettings({ clock, lowClock }: ClockOptions, chip: ChipDescription): MachineOptions {
  if (clock !== undefined) warnIfOutside('--clock', clock, chip.name, oscillatorOf(chip), 'MHz');
  return {
    clock: clock === undefined ? undefined : `${clock}Hz`,
    lowClock: lowClock === undefined ? undefined : lowClockOf(lowClock, chip),
  };
}
