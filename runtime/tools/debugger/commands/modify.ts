// The commands that change the machine or give it input: set, send, pin, analog and reset.
import { InputError } from '../../../../common/input-error.js';
import { AnalogInput, findAnalogInput } from '../../../api/analog.js';
import { findPin, pinNames } from '../../../machine/pins/pin-names.js';
import { parseVolts } from '../../../../common/units.js';
import { parseExpression } from '../expression.js';
import type { Scope } from '../scope.js';
import { positionView } from '../views.js';
import type { Command } from './command.js';
import { bytesIn } from './quoting.js';

function assign(scope: Scope, argument: string): string[] {
  const [, name, text] = /^([^=]+?)\s*=\s*(.+)$/.exec(argument) ?? [];
  if (text === undefined) throw new InputError("write 'set TARGET = VALUE'");
  const { set, bits = 1, field } = parseExpression(scope, name);
  if (!set) throw new InputError(`${name} cannot be set; for the memory at an address write [ADDRESS]`);
  const named = field?.values?.find((value) => value.name.toUpperCase() === text.toUpperCase());
  const value = named?.code ?? parseExpression(scope, text).get();
  if (value >= 2 ** bits || value < -(2 ** (bits - 1))) throw new InputError(`${value} does not fit in ${name}`);
  set(value < 0 ? value + 2 ** bits : value);
  return [];
}

/** Splits `NAME VALUE` or `NAME=VALUE`. */
function splitSetting(argument: string, example: string): [name: string, value: string] {
  const [, name, value] = /^(\w+)(?:\s*=\s*|\s+)(\S+)$/.exec(argument) ?? [];
  if (value === undefined) throw new InputError(`write it like '${example}'`);
  return [name, value];
}

export const MODIFY_COMMANDS: readonly Command[] = [
  {
    name: 'set',
    usage: 'TARGET = VALUE',
    summary: 'change a register, a field or memory',
    details: [
      'set A = 5      set word[counter] = 1000      set TA01MOD.TA01M = PWM',
      'A special function register is written as the CPU would write it.',
    ],
    run: ({ scope }, argument) => assign(scope, argument),
  },
  {
    name: 'send',
    usage: '[CHANNEL] "TEXT"',
    summary: 'queue serial input, such as "status\\r"; channel 0 by default',
    run({ machine }, argument) {
      const [, channel = 0, text = argument] = /^(?:(\d+)\s+)?"(.*)"$/.exec(argument) ?? [];
      machine.serial(Number(channel)).send(bytesIn(text));
      return [];
    },
  },
  {
    name: 'pin',
    usage: 'NAME 0|1|z',
    summary: 'drive a pin, or let go of it',
    words: ({ machine }) => [...pinNames(machine.system.chip).keys()],
    run({ machine }, argument) {
      const [name, level] = splitSetting(argument, 'pin P70 1');
      const pin = machine.pins[findPin(machine.system.chip, name)];
      if (!/^[01z]$/i.test(level)) throw new InputError(`a level is 0, 1 or z, not ${level}`);
      if (level.toLowerCase() === 'z') pin.release();
      else pin.drive(level === '1');
      return [];
    },
  },
  {
    name: 'analog',
    usage: 'NAME VOLTS',
    summary: 'apply a voltage',
    words: ({ machine }) => Object.keys(machine.analog),
    run({ machine }, argument) {
      const [name, volts] = splitSetting(argument, 'analog AN0 1.25');
      new AnalogInput(machine.system, findAnalogInput(machine.system.chip, name)).set(parseVolts(volts));
      return [];
    },
  },
  {
    name: 'reset',
    summary: 'reset the chip; time goes on',
    run({ machine, scope }) {
      machine.reset();
      return positionView(scope);
    },
  },
];
