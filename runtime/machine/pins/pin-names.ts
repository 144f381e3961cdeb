// Resolves the pin names that users give, and checks the levels that they give for pins.
import { isObject, type Check } from '../../../common/arguments/checks.js';
import { describe, refuse } from '../../../common/arguments/refuse.js';
import { InputError } from '../../../common/input-error.js';
import { didYouMean } from '../../../common/suggest.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Level } from '../../../generated/support/services.js';

/**
 * Maps the pins' names, aliases and functions to pin names. A function that several pins have maps to the first pin
 * that does not always invert it.
 */
export function pinNames({ pins }: ChipDescription): Map<string, string> {
  const names = new Map(pins.map(({ name }) => [name, name]));
  const add = (other: string, pin: string): void => void (names.has(other) || names.set(other, pin));
  for (const { name, aliases = [], functions } of pins) {
    for (const alias of aliases) add(alias, name);
    for (const { signal, inverted } of functions) if (inverted?.length !== 0) add(signal, name);
  }
  for (const { name, functions } of pins) for (const { signal } of functions) add(signal, name);
  return names;
}

/** The pin that has this name, or a function of this name such as `INT0`, in any letter case. */
export function findPin(chip: ChipDescription, name: string): string {
  if (chip.pins.some((pin) => pin.name === name)) return name;
  const names = pinNames(chip);
  for (const [other, pin] of names) if (other.toUpperCase() === name.toUpperCase()) return pin;
  const advice = didYouMean(name, names.keys());
  throw new InputError(`the ${chip.name} has no pin ${JSON.stringify(name)}${advice ? `; ${advice}` : ''}`);
}

export const pinName: Check = (value, subject) => {
  if (typeof value === 'string') return;
  const isPin = isObject(value) && 'drive' in value;
  refuse(subject, "a pin's name", value, isPin ? `write ${describe(value.name)}` : undefined);
};

export const isLevel = (level: unknown): boolean => level === 0 || level === 1 || typeof level === 'boolean';

export function checkLevel(pin: string, level: unknown): Level {
  if (isLevel(level)) return level ? 1 : 0;
  const hint = level === null || level === 'z' || level === 'Z' ? '; release() lets go of a pin' : '';
  throw new InputError(`the level of ${pin} is 0 or 1, so it cannot be ${describe(level)}${hint}`);
}

/**
 * Checks and merges sets of levels, and keys the result by the pins' own names. A later set overrides an earlier one.
 */
export function checkLevels(
  chip: ChipDescription,
  ...sets: (Readonly<Record<string, unknown>> | undefined)[]
): Record<string, Level> {
  const levels = sets.flatMap((set) => Object.entries(set ?? {}));
  return Object.fromEntries(levels.map(([name, level]) => [findPin(chip, name), checkLevel(name, level)]));
}
