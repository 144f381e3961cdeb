// Formats the machine's state as lines of text for the debugger's commands. No function here changes the machine.
import type { FieldLayout, RegisterLayout } from '../../../generated/support/chip-description.js';
import { extract } from '../../../generated/support/fields.js';
import { hex } from '../../../common/hex.js';
import { Slot, FLAG_NAMES } from '../../cpu/layout.js';
import type { AnyMachine } from '../../api/machine.js';
import { formatDuration } from '../../../common/units.js';
import { formatInstruction, type Names } from '../disassembler/instruction-text.js';
import { hexBytes, hexDigits } from '../../../common/hex-text.js';
import { instructionAt } from './backtrace.js';
import type { Scope } from './scope.js';
import type { DebugStop, Caller } from './types.js';

const BYTES_PER_ROW = 16;
const BYTES_WIDTH = 20;
const INSTRUCTION_WIDTH = 26;

/** Pads the cells so that the columns are aligned on the left. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

const timeText = ({ seconds, instructions, states }: AnyMachine): string =>
  `${formatDuration(seconds)}, ${instructions} instructions, ${states} states`;

export function registersView(machine: AnyMachine): string[] {
  const { cpu, system } = machine;
  const { bankedRegisters, dedicatedRegisters, controlRegisters, banks } = system.chip.cpu;
  const { slots } = system;
  const shown = (name: string, size = 4): string => `${name}=${hexDigits(cpu.get(name), size * 2)}`;
  const row = (names: readonly string[], suffix = ''): string => names.map((name) => shown(name + suffix)).join('  ');
  const flags = FLAG_NAMES.map((flag) => (slots[Slot[flag]] ? flag : '-')).join('');
  const otherBanks = Array.from({ length: banks }, (_, bank) => bank).filter((bank) => bank !== slots[Slot.RFP]);
  const control = controlRegisters.filter(({ name }) => cpu.get(name) !== 0).map(({ name, size }) => shown(name, size));
  return [
    `${shown('PC', 3)}  ${shown('SR', 2)}  F=${flags}  IFF=${slots[Slot.IFF]}  RFP=${slots[Slot.RFP]}  ${shown("F'", 1)}`,
    row(bankedRegisters),
    row(dedicatedRegisters),
    ...otherBanks.map((bank) => row(bankedRegisters, String(bank))),
    ...(control.length > 0 ? [control.join('  ')] : []),
    timeText(machine),
  ];
}

export function memoryView(machine: AnyMachine, address: number, length: number): string[] {
  return Array.from({ length: Math.ceil(length / BYTES_PER_ROW) }, (_, row) => {
    const offset = row * BYTES_PER_ROW;
    const bytes = machine.readMemory(address + offset, Math.min(BYTES_PER_ROW, length - offset));
    const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');
    return `${hexDigits(address + offset, 6)}  ${hexBytes(bytes).padEnd(BYTES_PER_ROW * 3 - 1)}  ${text}`;
  });
}

export function fieldText(field: FieldLayout, code: number): string {
  const name = field.reserved?.includes(code) ? 'reserved' : field.values?.find((value) => value.code === code)?.name;
  return (field.width > 4 ? hex(code) : String(code)) + (name === undefined ? '' : ` (${name})`);
}

export function registerView(scope: Scope, register: RegisterLayout): string[] {
  const byte = scope.peek(register);
  const rows = Object.values(register.fields)
    .sort((a, b) => b.shift - a.shift)
    .map((field) => {
      const { shift, width, name } = field;
      return [`  ${width > 1 ? `${shift + width - 1}:` : ''}${shift}`, name, fieldText(field, extract(byte, field))];
    });
  const note = register.access === 'write-only' ? ', write-only' : '';
  return [`${register.name} = ${hex(byte)} (at ${hex(register.address, 4)}${note})`, ...table(rows)];
}

export function pinsView({ pins }: AnyMachine): string[] {
  const groups = new Map<number | undefined, string[]>();
  for (const { name, level, floating, pad } of Object.values(pins)) {
    const port = pad.description.data?.address;
    groups.set(port, [...(groups.get(port) ?? []), `${name}=${floating ? 'z' : level}`]);
  }
  return Array.from(groups.values(), (group) => group.join(' '));
}

/** Disassembles one instruction from the current memory. Returns its line and the address of the next instruction. */
function instructionLine(scope: Scope, address: number): [line: string, next: number] {
  const { machine } = scope;
  const instruction = instructionAt(machine, address);
  const length = instruction?.length ?? 1;
  // A short immediate is far more often a count than an address, so it gets no name.
  const names: Names = (value, operand) =>
    operand.kind === 'immediate' && operand.bytes < 3 ? undefined : scope.nameAt(value);
  const text = instruction ? formatInstruction(instruction, { cpu: machine.system.chip.cpu, names }) : '(undefined)';
  const source = machine.debugInfo.lineAt(address);
  const comment = source ? `; ${source.file}:${source.line}  ${source.text.trim().replace(/\s+/g, ' ')}` : '';
  const marker = address === machine.cpu.pc ? '=>' : '  ';
  const columns = `${hexBytes(machine.readMemory(address, length)).padEnd(BYTES_WIDTH)}  ${text.padEnd(INSTRUCTION_WIDTH)}`;
  const { addressMask } = machine.system.engine.interpreter.layout;
  return [`${marker} ${hexDigits(address, 6)}  ${columns} ${comment}`.trimEnd(), (address + length) & addressMask];
}

export function codeView(scope: Scope, address: number, count: number): string[] {
  const lines = [];
  for (let index = 0; index < count; index++) {
    const label = scope.machine.debugInfo.labelBefore(address);
    if (label?.address === address) lines.push(`${label.name}:`);
    const [line, next] = instructionLine(scope, address);
    lines.push(line);
    address = next;
  }
  return lines;
}

export function callersView({ debugInfo, cpu }: AnyMachine, callers: readonly Caller[]): string[] {
  const lines = callers.map(({ address, interrupt, guessed }) => {
    const notes = [
      ...(interrupt ? [`broken into by ${interrupt}`] : []),
      ...(guessed ? ['guessed from the stack'] : []),
    ];
    return [debugInfo.describe(address), ...notes].join(', ');
  });
  return [debugInfo.describe(cpu.pc), ...lines].map((line, index) => `#${index}  ${line}`);
}

const REASONS: Partial<Record<DebugStop['reason'], string>> = {
  start: 'the history starts here',
  halted: 'nothing can wake the CPU',
  interrupted: 'interrupted',
  time: 'the time limit is reached',
  instructions: 'the instruction limit is reached',
  until: 'the awaited text has been sent',
  diagnostic: 'stopped by a diagnostic',
};

/** The current location and time, and the next instruction. */
export function positionView(scope: Scope): string[] {
  const { debugInfo, cpu, seconds, system } = scope.machine;
  const { activity } = system.sequencer;
  const location = debugInfo.symbolAt(cpu.pc) ?? hex(cpu.pc, 6);
  return [
    `${location} at ${formatDuration(seconds)}${activity === 'running' ? '' : `, ${activity}`}`,
    instructionLine(scope, cpu.pc)[0],
  ];
}

export function stopView(scope: Scope, { reason, hits }: DebugStop): string[] {
  const cause = REASONS[reason];
  return [
    ...hits.map(({ breakpoint, message }) => `breakpoint ${breakpoint.id}: ${message}`),
    ...(cause ? [cause] : []),
    ...positionView(scope),
  ];
}
