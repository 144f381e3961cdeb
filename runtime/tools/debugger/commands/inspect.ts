// The commands that show the machine's state, such as print, registers, memory and backtrace.
import { hex } from '../../../../common/hex.js';
import { parseExpression } from '../expression.js';
import { locate } from '../locations.js';
import type { Scope } from '../scope.js';
import {
  callersView,
  codeView,
  fieldText,
  memoryView,
  pinsView,
  positionView,
  registersView,
  registerView,
} from '../views.js';
import { checkShown, splitCount, type Command } from './command.js';
import { quote } from './quoting.js';

const BYTES_SHOWN = 64;
const INSTRUCTIONS_SHOWN = 10;

function print(scope: Scope, text: string): string[] {
  const { debugInfo, system } = scope.machine;
  const peripheral = system.chip.peripherals.find(({ name }) => name === text.toUpperCase());
  if (peripheral && debugInfo.findSymbol(text) === undefined) {
    return Object.values(peripheral.registers).flatMap((register) => registerView(scope, register));
  }
  const { get, register, field, pin, bits = 8 } = parseExpression(scope, text);
  if (register) return registerView(scope, register);
  const value = get();
  if (field) return [`${text} = ${fieldText(field, value)}`];
  if (pin) return [`${text} = ${value}${pin.floating ? ' (floating)' : ''}`];
  // With a clock multiplier, `cycles` may have a fraction.
  if (!Number.isInteger(value)) return [`${text} = ${value}`];
  return [`${text} = ${hex(value, Math.ceil(bits / 4))} (${value})`];
}

export const INSPECT_COMMANDS: readonly Command[] = [
  {
    name: 'print',
    aliases: ['p'],
    usage: 'EXPRESSION',
    summary: "show a value, a register by its fields, or all of a peripheral's",
    details: [
      "Numbers: 255, 0xFF, 0FFh, 0b11111111, 'A'.",
      'Names: labels and constants; A, XHL, PC, SR, IFF and the flags ZF, CF ...; TA01MOD and TA01MOD.TA0CLK; P70;',
      '  instructions, states, cycles.',
      'Memory: [XHL+2] is a byte; also word[counter] and long[XSP].',
      'Operators, tightest first: - ~ !   * / %   + -   << >>   &   ^   |   == != < <= > >=   &&   ||',
    ],
    words: ({ scope }) => [...scope.names, ...scope.machine.system.chip.peripherals.map(({ name }) => name)],
    run: ({ scope }, argument) => print(scope, argument),
  },
  {
    name: 'registers',
    aliases: ['r', 'regs'],
    summary: "show the CPU's registers and the time",
    run: ({ machine }) => registersView(machine),
  },
  {
    name: 'memory',
    aliases: ['x', 'm'],
    usage: 'PLACE [LENGTH]',
    summary: 'show bytes',
    run({ scope, machine }, argument) {
      const [location, length = BYTES_SHOWN] = splitCount(argument);
      const address = locate(scope, location);
      const available = 2 ** machine.system.chip.cpu.addressBits - address;
      return memoryView(machine, address, Math.min(checkShown(length, 'bytes'), available));
    },
  },
  {
    name: 'disassemble',
    aliases: ['dis', 'disasm', 'list', 'l'],
    usage: '[PLACE [COUNT]]',
    summary: 'show instructions, with their source lines',
    run({ scope, machine }, argument) {
      const [location, count = INSTRUCTIONS_SHOWN] = splitCount(argument);
      return codeView(scope, locate(scope, location || machine.cpu.pc), checkShown(count, 'instructions'));
    },
  },
  {
    name: 'backtrace',
    aliases: ['bt', 'where', 'stack'],
    summary: 'show the calls and interrupts that led here',
    *run(controller) {
      return callersView(controller.machine, yield* controller.callers());
    },
  },
  { name: 'frame', aliases: ['f'], summary: 'show where the CPU is', run: ({ scope }) => positionView(scope) },
  { name: 'pins', summary: "show every pin's level; z floats", run: ({ machine }) => pinsView(machine) },
  {
    name: 'output',
    summary: 'show what each serial channel has sent up to this moment',
    details: ['It is written as send takes it: a byte that is not part of visible UTF-8 text is \\xNN.'],
    run: ({ machine }) =>
      Array.from(machine.terminals, ([channel, { outputBytes, outputLimit }]) => {
        const note = outputBytes.length < outputLimit ? '' : ` (only the last ${outputLimit} bytes are kept)`;
        return `${channel}: ${quote(outputBytes)}${note}`;
      }),
  },
  {
    name: 'diagnostics',
    summary: 'list the diagnostics up to this moment',
    run({ machine: { diagnostics, debugInfo } }) {
      const lines = diagnostics.map(
        ({ code, message, pc, count }) =>
          `${code}: ${message}, at ${debugInfo.describe(pc)}${count > 1 ? `, ${count} times` : ''}`,
      );
      return lines.length > 0 ? lines : ['there are no diagnostics'];
    },
  },
];
