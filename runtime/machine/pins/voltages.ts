import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Scheduler } from '../clocks/scheduler.js';
import { InputSchedule, type InputScheduleState } from './input-schedule.js';

/** The reference voltages of the AD converter, on a chip that states no supply voltage. */
export const REFERENCE = { VREFH: 5, VREFL: 0 };

interface VoltageChange {
  readonly cycle: number;
  readonly name: string;
  readonly volts: number;
}

interface VoltagesState extends InputScheduleState<VoltageChange> {
  /** The voltages by signal name. An input that has no entry is at 0 V. */
  volts: typeof REFERENCE & Partial<Record<string, number>>;
}

/** The voltages that are applied to the analog pins, now and in the future. */
export class Voltages {
  state: VoltagesState;
  readonly schedule: InputSchedule<VoltageChange>;
  private readonly listeners: (() => void)[] = [];

  constructor(scheduler: Scheduler, supplyVolts = REFERENCE.VREFH) {
    this.state = { volts: { ...REFERENCE, VREFH: supplyVolts }, scheduled: [], next: 0 };
    this.schedule = new InputSchedule(scheduler, 'analog', this, ({ name, volts }) => {
      for (const listener of this.listeners) listener();
      this.state.volts[name] = volts;
    });
  }

  get(name: string): number {
    return this.state.volts[name] ?? 0;
  }

  beforeChange(listener: () => void): void {
    this.listeners.push(listener);
  }
}

export const analogPins = ({ pins }: ChipDescription): { pin: string; signal: string }[] =>
  pins.flatMap(({ name, functions }) =>
    functions.filter(({ direction }) => direction === 'analog').map(({ signal }) => ({ pin: name, signal })),
  );

export const analogNames = (chip: ChipDescription): string[] => [
  ...analogPins(chip).map(({ signal }) => signal),
  ...Object.keys(REFERENCE),
];
