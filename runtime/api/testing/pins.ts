// Implements `Machine.runUntilPin` and `Machine.measurePin`.
import { integerFrom } from '../../../common/arguments/checks.js';
import type { Level } from '../../../generated/support/services.js';
import type { BaseMachine } from '../base-machine.js';
import { checkLevel, findPin, pinName } from '../../machine/pins/pin-names.js';
import type { Pin } from '../pin.js';
import { Wait, waitOptions, waitOptionsOf, type WaitOptions } from './wait.js';

/** The options of `measurePin`. */
export interface MeasureOptions<Partner = BaseMachine> extends WaitOptions<Partner> {
  /** How many whole periods to average over. The default is 1. */
  readonly periods?: number;
}

/** The timing of a pin's signal, as `measurePin` measured it. */
export interface PinMeasurement {
  /** The time from one rising edge to the next, in seconds. */
  readonly period: number;
  /** The frequency, in hertz. */
  readonly frequency: number;
  /** The duty cycle: the fraction of the period in which the pin is high, from 0 to 1. */
  readonly duty: number;
  /** The time for which the pin is high in each period, in seconds. */
  readonly high: number;
  /** The time for which the pin is low in each period, in seconds. */
  readonly low: number;
}

const measureOptions = waitOptionsOf<MeasureOptions>(
  { periods: integerFrom(1) },
  { periods: 'cycles count edges samples' },
);

const pinOf = (machine: BaseMachine, name: string): Pin => machine.pins[findPin(machine.system.chip, name)];

const describeLevel = ({ floating, level }: Pin): string => (floating ? 'it floats' : `it is ${level}`);

export function runUntilPin(machine: BaseMachine, name: string, level: Level | boolean, options: WaitOptions): void {
  pinName(name, 'runUntilPin: the pin');
  waitOptions(options, 'runUntilPin');
  const pin = pinOf(machine, name);
  const wanted = checkLevel(name, level);
  const wait = new Wait(machine, () => `${name} to become ${wanted}; ${describeLevel(pin)}`, options);
  if (pin.level !== wanted) wait.untilNotified((done) => pin.watch(done));
}

export function measurePin(machine: BaseMachine, name: string, options: MeasureOptions): PinMeasurement {
  pinName(name, 'measurePin: the pin');
  measureOptions(options, 'measurePin');
  const { periods = 1 } = options;
  const pin = pinOf(machine, name);
  // Times are kept in oscillator cycles, so that the sums are exact.
  let [rises, firstRise, lastRise, highCycles] = [0, 0, 0, 0];
  const goal = (): string => `${periods + 1} rising edges at ${name}; ${rises} came, and ${describeLevel(pin)}`;
  new Wait(machine, goal, options).untilNotified((done) =>
    pin.watch((level) => {
      if (rises > periods) return;
      if (level === 0) return void (highCycles += rises > 0 ? machine.cycles - lastRise : 0);
      lastRise = machine.cycles;
      if (rises++ === 0) firstRise = lastRise;
      if (rises > periods) done();
    }),
  );
  const cycles = lastRise - firstRise;
  const scale = periods * machine.system.hertz;
  return {
    period: cycles / scale,
    frequency: scale / cycles,
    duty: highCycles / cycles,
    high: highCycles / scale,
    low: (cycles - highCycles) / scale,
  };
}
