// `--pin`: drives pins from power-on, or at a given time.
import { InputError } from '../common/input-error.js';
import { cyclesIn, parseDuration } from '../common/units.js';
import type { ChipDescription } from '../runtime/entries/chips.js';
import { type AnyMachine, type Drive, findPin, hertzOf, type Level, schedulePin } from '../runtime/entries/machine.js';
import { inContext, splitSetting } from './arguments.js';

export interface PinArgument {
  readonly text: string;
  readonly pin: string;
  readonly drive: Drive;
  /** Absent if the level applies from the start of the run. */
  readonly time?: string;
}

const DRIVES = new Map<string, Drive>([
  ['0', 0],
  ['low', 0],
  ['1', 1],
  ['high', 1],
  ['z', null],
]);

export function parsePinArgument(text: string, chip: ChipDescription): PinArgument {
  return inContext(`--pin ${text}`, () => {
    const { name, value: level, time } = splitSetting(text, 'LEVEL', 'P70=1@2ms');
    const pin = findPin(chip, name);
    const drive = DRIVES.get(level.toLowerCase());
    if (drive === undefined) throw new InputError(`'${level}' is not a level; use 0, 1, or z to let go of the pin`);
    if (time !== undefined) parseDuration(time);
    return { text, pin, drive, time };
  });
}

/** The arguments that have no time. If several name one pin, the last one wins. */
const drivesFromStart = (pins: readonly PinArgument[]): Map<string, Drive> =>
  new Map(pins.filter(({ time }) => time === undefined).map(({ pin, drive }) => [pin, drive]));

/** The levels that apply from power-on. The mode pins must have their levels before the first reset. */
export const startingLevels = (pins: readonly PinArgument[]): Record<string, Level> =>
  Object.fromEntries([...drivesFromStart(pins)].filter((entry): entry is [string, Level] => entry[1] !== null));

/** Each time counts from the start of this run. After `--resume`, that is the time of the snapshot. */
export function applyPinArguments(machine: AnyMachine, pins: readonly PinArgument[]): void {
  for (const [pin, drive] of drivesFromStart(pins)) schedulePin(machine, pin, drive, 0);
  for (const { text, pin, drive, time } of pins) {
    if (time === undefined) continue;
    const delay = inContext(`--pin ${text}`, () => cyclesIn(time, hertzOf(machine)));
    schedulePin(machine, pin, drive, delay);
  }
}
