// Implements `Machine.runUntil` and `Machine.runUntilSymbol`.
import { nullable, syncCallback, truthOf } from '../../../common/arguments/checks.js';
import { refuse } from '../../../common/arguments/refuse.js';
import { duration, resolveAddress } from '../arguments.js';
import type { BaseMachine } from '../base-machine.js';
import { cyclesIn, type Duration } from '../../../common/units.js';
import { Wait, waitOptions, waitOptionsOf, type WaitOptions } from './wait.js';

/** The options of `runUntil`. */
export interface ConditionWaitOptions<Partner = BaseMachine> extends WaitOptions<Partner> {
  /**
   * Checks the condition only at this interval of chip time, which is much faster. By default the condition is checked
   * after each instruction, and every microsecond while the CPU is halted.
   */
  readonly every?: Duration;
}

const POLL_INTERVAL_IN_HALT = '1us';
const MAX_SOURCE_SHOWN = 120;

const conditionOptions = waitOptionsOf<ConditionWaitOptions>(
  { every: nullable(duration) },
  { every: 'interval step poll period' },
);

export function runUntil(machine: BaseMachine, condition: () => boolean, options: ConditionWaitOptions): void {
  if (typeof condition !== 'function') {
    const hint =
      typeof condition === 'boolean'
        ? 'put () => before it'
        : 'for text use runUntilOutput, and for a label runUntilSymbol';
    refuse('runUntil: the condition', 'a function', condition, hint);
  }
  syncCallback(condition, 'runUntil: the condition');
  conditionOptions(options, 'runUntil');
  const { every } = options;
  const stride = Math.max(1, cyclesIn(every ?? POLL_INTERVAL_IN_HALT, machine.system.hertz));
  const goal = (): string => String(condition).replace(/\s+/g, ' ').slice(0, MAX_SOURCE_SHOWN);
  const holds = (): boolean => truthOf(condition(), "runUntil: the condition's result");
  new Wait(machine, goal, options).until(holds, stride, every ? Infinity : 1);
}

export function runUntilSymbol(machine: BaseMachine, place: string | number, options: WaitOptions): void {
  const { addressBits } = machine.system.chip.cpu;
  const address = machine.debugInfo.addressOf(resolveAddress(machine, place, 'runUntilSymbol'), addressBits);
  waitOptions(options, 'runUntilSymbol');
  const wait = new Wait(machine, () => `the CPU to reach ${machine.debugInfo.describe(address)}`, options);
  const { engine, repeats } = machine.system;
  const isFirstIteration = (): boolean => engine.interpreter.flow !== 'repeat' && !repeats.isResuming();
  // A machine that has not run yet and starts at this address is already there, so it must not wait.
  if (machine.cycles > 0 || machine.cpu.pc !== address) wait.untilAt(address, isFirstIteration);
}
