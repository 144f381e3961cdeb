import { arrayOf } from '../../common/arguments/checks.js';
import { optionsOf } from '../../common/arguments/options.js';
import { InputError } from '../../common/input-error.js';
import { aMachine, duration } from './arguments.js';
import type { AnyMachine } from './machine.js';
import { DEFAULT_STEP } from './testing/wait.js';
import type { StopReason } from '../machine/stop-reason.js';
import { cyclesIn, parseDuration, type Duration } from '../../common/units.js';

interface TogetherOptions {
  readonly step?: Duration;
}

const togetherOptions = optionsOf<TogetherOptions>({ step: duration }, { step: 'every quantum interval slice' });

/**
 * Runs connected machines for the same chip time, in turns of `step`. A change on a wire is exact on its way to a
 * machine later in the list, and up to a step and an instruction late on its way to an earlier one.
 */
export function runTogether(
  machines: readonly AnyMachine[],
  time: Duration,
  options: TogetherOptions = {},
): StopReason {
  arrayOf(aMachine)(machines, 'runTogether: machines');
  duration(time, 'runTogether: the time');
  togetherOptions(options, 'runTogether');
  const { step = DEFAULT_STEP } = options;
  if (parseDuration(step) === 0) throw new InputError('the step must be longer than 0');
  const turns = Math.ceil(parseDuration(time) / parseDuration(step));
  const spans = machines.map((machine) => ({
    machine,
    start: machine.horizon,
    cycles: cyclesIn(time, machine.system.hertz),
  }));
  for (let turn = 1; turn <= turns; turn++) {
    for (const { machine, start, cycles } of spans) {
      // Counted from the start, so that rounding does not let different clocks drift apart.
      const end = start + Math.round(cycles * (turn / turns));
      const reason = machine.runCycles(end - machine.horizon, Infinity, false);
      if (reason !== 'time') return reason;
    }
  }
  return 'time';
}
