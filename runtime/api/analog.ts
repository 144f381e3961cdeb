import { guardNames, refuseAssignments } from '../../common/arguments/members.js';
import { describe } from '../../common/arguments/refuse.js';
import type { ChipDescription } from '../../generated/support/chip-description.js';
import { InputError } from '../../common/input-error.js';
import type { Scheduler } from '../machine/clocks/scheduler.js';
import type { System } from '../machine/system.js';
import { cycleOf, Timetable, type TimetableState, type When } from '../machine/clocks/timetable.js';

/** The two ends of the converter's range, and what a board gives them unless the user says otherwise. */
const REFERENCE = { VREFH: 5, VREFL: 0 };

export type AnalogName = `AN${number}` | keyof typeof REFERENCE;

interface VoltageChange {
  readonly cycle: number;
  readonly name: string;
  readonly volts: number;
}

interface VoltagesState extends TimetableState<VoltageChange> {
  /** By name. An input that has none is at 0 V. */
  volts: typeof REFERENCE & Partial<Record<string, number>>;
}

/** The voltages that the world outside applies, now and later. */
export class Voltages {
  state: VoltagesState = { volts: { ...REFERENCE }, scheduled: [], next: 0 };
  /** Told just before a voltage changes, so that a converter can catch up with the old one. */
  readonly beforeChange: (() => void)[] = [];
  readonly timetable: Timetable<VoltageChange>;

  constructor(scheduler: Scheduler) {
    this.timetable = new Timetable(scheduler, 'analog', this, ({ name, volts }) => {
      for (const listener of this.beforeChange) listener();
      this.state.volts[name] = volts;
    });
  }

  of(name: string): number {
    return this.state.volts[name] ?? 0;
  }
}

/** An analog input or an end of the reference, as the board sees it. */
export class AnalogInput {
  static {
    refuseAssignments(this, { volts: 'use set(volts)' });
  }

  /** @internal */
  constructor(
    private readonly system: System,
    readonly name: string,
  ) {}

  get volts(): number {
    return this.system.voltages.of(this.name);
  }

  /** Applies a voltage, which stays until the next one. */
  set(volts: number, when?: When): void {
    const { system, name } = this;
    if (!Number.isFinite(volts)) {
      const given = typeof volts === 'string' ? `'${String(volts)}'` : describe(volts);
      throw new InputError(`${name} takes a number of volts, such as 1.25, so it cannot be ${given}`);
    }
    system.voltages.timetable.add({ cycle: cycleOf(system, name, when), name, volts });
  }
}

const analogPins = ({ pins }: ChipDescription): { pin: string; signal: string }[] =>
  pins.flatMap(({ name, functions }) =>
    functions.filter(({ direction }) => direction === 'analog').map(({ signal }) => ({ pin: name, signal })),
  );

const analogNames = (chip: ChipDescription): string[] => [
  ...analogPins(chip).map(({ signal }) => signal),
  ...Object.keys(REFERENCE),
];

/** @internal */
export function analogInputsOf(system: System): Record<AnalogName, AnalogInput> {
  const inputs = Object.fromEntries(analogNames(system.chip).map((name) => [name, new AnalogInput(system, name)]));
  const missing = `the ${system.chip.name} has no analog input`;
  return guardNames(inputs as Record<AnalogName, AnalogInput>, { missing, change: '.set(volts)' });
}

/** @internal The input that has this name, or whose pin has, in any letter case. */
export function findAnalogInput(chip: ChipDescription, name: string): string {
  const matches = (other: string): boolean => other.toUpperCase() === name.toUpperCase();
  const names = analogNames(chip);
  const found = names.find(matches) ?? analogPins(chip).find(({ pin }) => matches(pin))?.signal;
  if (found) return found;
  throw new InputError(`the ${chip.name} has no analog input ${JSON.stringify(name)}; it has ${names.join(', ')}`);
}
