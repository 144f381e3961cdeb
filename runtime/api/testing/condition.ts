import { nullable, syncCallback, truthOf } from '../../../common/arguments/checks.js';
import { refuse } from '../../../common/arguments/refuse.js';
import { duration, resolvePlace } from '../arguments.js';
import type { BaseMachine } from '../base-machine.js';
import { cyclesIn, type Duration } from '../../../common/units.js';
import { Wait, waitOptions, waitOptionsOf, type WaitOptions } from './wait.js';

export interface ConditionWaitOptions<Partner = BaseMachine> extends WaitOptions<Partner> {
  /** Asks only this often, which is much faster than the default: after each instruction, and each microsecond asleep. */
  readonly every?: Duration;
}

const WHILE_ASLEEP = '1us';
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
  const stride = Math.max(1, cyclesIn(every ?? WHILE_ASLEEP, machine.system.hertz));
  const goal = (): string => String(condition).replace(/\s+/g, ' ').slice(0, MAX_SOURCE_SHOWN);
  const holds = (): boolean => truthOf(condition(), "runUntil: the condition's result");
  new Wait(machine, goal, options).until(holds, stride, every ? Infinity : 1);
}

export function runUntilSymbol(machine: BaseMachine, place: string | number, options: WaitOptions): void {
  const { addressBits } = machine.system.chip.cpu;
  const address = machine.debugInfo.addressOf(resolvePlace(machine, place, 'runUntilSymbol'), addressBits);
  waitOptions(options, 'runUntilSymbol');
  const wait = new Wait(machine, () => `the CPU to reach ${machine.debugInfo.describe(address)}`, options);
  const { engine, repeats } = machine.system;
  const startsAnew = (): boolean => engine.interpreter.flow !== 'repeat' && !repeats.isResuming();
  // Otherwise the label at which the chip starts could never be waited for.
  if (machine.cycles > 0 || machine.cpu.pc !== address) wait.untilAt(address, startsAnew);
}
