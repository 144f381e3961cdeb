// Runs several machines in step, for machines whose pins are connected.
import { arrayOf } from '../../common/arguments/checks.js';
import { optionsOf } from '../../common/arguments/options.js';
import { InputError } from '../../common/input-error.js';
import { aMachine, duration } from './arguments.js';
import type { BaseMachine } from './base-machine.js';
import { Lockstep } from './lockstep.js';
import type { AnyMachine } from './machine.js';
import { DEFAULT_STEP } from './testing/wait.js';
import type { StopReason } from '../machine/stop-reason.js';
import { cyclesIn, parseDuration, type Duration } from '../../common/units.js';

/** The options of `runTogether`. */
interface TogetherOptions {
  /** How long each machine runs in its turn. The default is `'1us'`. */
  readonly step?: Duration;
}

const togetherOptions = optionsOf<TogetherOptions>({ step: duration }, { step: 'every quantum interval slice' });

/**
 * Runs connected machines for the same chip time. They take turns, each running for one `step`. A pin change reaches a
 * machine later in the list at the exact time. It reaches an earlier machine late, by at most one step plus one
 * instruction. Machines that are connected through an I2C pin ignore `step`, and see every change at the exact time.
 * If no `step` is given, the same holds from the moment that a machine is in SLOW mode.
 * @returns `time`, or the reason why one of the machines stopped early.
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
  const spans = machines.map((machine) => ({
    machine,
    start: machine.horizon,
    cycles: cyclesIn(time, machine.system.hertz),
  }));
  const endOf = (machine: BaseMachine): number => {
    const { start, cycles } = spans[spans.findIndex((span) => span.machine === machine)];
    return start + cycles;
  };
  const onBus = Lockstep.of(machines);
  if (onBus) return onBus.run(endOf);
  const turns = Math.ceil(parseDuration(time) / parseDuration(step));
  for (let turn = 1; turn <= turns; turn++) {
    const inSlowMode = options.step === undefined && Lockstep.forSlowMode(machines);
    if (inSlowMode) return inSlowMode.run(endOf);
    for (const { machine, start, cycles } of spans) {
      // The end is computed from the start, so that rounding does not make different clocks drift apart.
      const end = start + Math.round(cycles * (turn / turns));
      const reason = machine.runCycles(end - machine.horizon, Infinity, false);
      if (reason !== 'time') return reason;
    }
  }
  return 'time';
}
