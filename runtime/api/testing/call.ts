// Implements `Machine.call`, which runs one firmware routine with given registers and returns its results.
import { nullable, recordOf, satisfying } from '../../../common/arguments/checks.js';
import type { FlagName } from '../../../generated/support/cpu-description.js';
import { InputError } from '../../../common/input-error.js';
import { Slot, FLAG_NAMES } from '../../cpu/layout.js';
import { memoryContents, resolveAddress } from '../arguments.js';
import type { BaseMachine } from '../base-machine.js';
import { ADDRESS_BYTES } from '../../machine/stack.js';
import { Wait, waitOptionsOf, type WaitOptions } from './wait.js';

/** The options of `call`. */
export interface CallOptions<Partner = BaseMachine> extends WaitOptions<Partner> {
  /** Arguments on the stack. These bytes are placed just above the return address. */
  readonly stack?: ArrayLike<number>;
}

/** The results of a routine that `call` has run. */
export interface CallResult {
  /** The registers when the routine returned, under the manual's names: `A`, `HL`, `XIX`, `SR`. */
  readonly registers: Readonly<Record<string, number>>;
  /** The CPU's flags when the routine returned. */
  readonly flags: Readonly<Record<FlagName, boolean>>;
  /** The time in states from the routine's first instruction through its RET, including any interrupt handlers. */
  readonly states: number;
  /** The number of instructions executed, including those of any interrupt handlers. */
  readonly instructions: number;
}

const registerValues = recordOf(
  'values by register, such as { WA: 5 }',
  satisfying(
    'a whole number or a symbol',
    (value) => ['string', 'boolean'].includes(typeof value) || Number.isInteger(value),
  ),
);
const callOptions = waitOptionsOf<CallOptions>({ stack: nullable(memoryContents) }, { stack: 'args arguments' });

/** Returns XSP if there is RAM below it. Otherwise, as after a reset, returns the top of the internal RAM. */
function usableStack({ cpu, system }: BaseMachine): number {
  const below = (cpu.get('XSP') - 1) & system.engine.interpreter.layout.addressMask;
  if (system.addressMap.memoryAt(below)?.writable) return cpu.get('XSP');
  const ram = Object.values(system.chip.memory).find(({ kind }) => kind === 'ram');
  if (!ram) throw new InputError('the call has no stack; give XSP among its registers');
  return ram.start + ram.size;
}

function registersOf({ cpu, system }: BaseMachine): Pick<CallResult, 'registers' | 'flags'> {
  const names = [...system.chip.cpu.registers.map(({ name }) => name), 'F', 'SR'];
  const flags = Object.fromEntries(FLAG_NAMES.map((flag) => [flag, system.slots[Slot[flag]] !== 0]));
  return {
    registers: Object.fromEntries(names.map((name) => [name, cpu.get(name)])),
    flags: flags as CallResult['flags'],
  };
}

export function call(
  machine: BaseMachine,
  routine: string | number,
  registers: Readonly<Record<string, number | string>>,
  options: CallOptions,
): CallResult {
  const { cpu, system, debugInfo, states, instructions } = machine;
  const entry = resolveAddress(machine, routine, 'call');
  registerValues(registers, 'call: registers');
  callOptions(options, 'call');
  const wait = new Wait(machine, () => `${debugInfo.describe(entry)} to return`, options);
  const values = Object.entries(registers).map(([name, value]) => {
    if (name === 'timeout' || name === 'stack') {
      throw new InputError(`call: ${name} goes in the third argument, after the registers`);
    }
    cpu.get(name);
    return [name, typeof value === 'string' ? machine.addressOf(value) : value] as const;
  });
  // The control registers are not restored, because micro DMA keeps running during the call.
  const before = { ...cpu.getState(), control: undefined };
  const { halted } = cpu;

  cpu.set('XSP', usableStack(machine));
  for (const [name, value] of values) cpu.set(name, value);
  const frame = Array.from({ length: ADDRESS_BYTES }, (_, index) => before.pc >> (8 * index));
  const stack = frame.concat(Array.from(options.stack ?? []));
  const bottom = cpu.get('XSP') - stack.length;
  machine.writeMemory(bottom, Uint8Array.from(stack));
  cpu.setState({ pc: entry, xsp: bottom });

  // If the wait fails, the registers are not restored, so that the user can inspect them.
  system.crashes.callReturnAddress = before.pc;
  try {
    wait.untilAt(before.pc, () => cpu.get('XSP') >= bottom + ADDRESS_BYTES);
  } finally {
    system.crashes.callReturnAddress = undefined;
  }
  const result = {
    ...registersOf(machine),
    states: machine.states - states,
    instructions: machine.instructions - instructions,
  };
  cpu.setState(before);
  system.slots[Slot.halted] = Number(halted);
  return result;
}
