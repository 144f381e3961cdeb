// Checks of what users give to `Cpu` and to the CPU's registers.
import {
  callback,
  integer,
  isObject,
  isWithin,
  iterableOf,
  nullable,
  orNumeral,
  recordOf,
  optional,
  syncCallback,
} from '../../generated/support/arguments/checks.js';
import { optionsOf } from '../../generated/support/arguments/options.js';
import { refuse } from '../../generated/support/arguments/refuse.js';
import type { CpuDescription } from '../../generated/support/cpu-description.js';
import { hex } from '../../generated/support/text/hex.js';
import { isCpuDescription } from '../machine/arguments.js';
import type { CpuState } from './registers.js';

export const registerValue = orNumeral(integer);

export function upperCaseName(name: unknown): string {
  return typeof name === 'string' ? name.toUpperCase() : refuse("a register's name", "text such as 'XHL'", name);
}

export const cpuState = optionsOf<CpuState>(
  {
    pc: registerValue,
    sr: registerValue,
    fAlt: registerValue,
    banks: nullable(iterableOf(optional(registerValue))),
    xix: registerValue,
    xiy: registerValue,
    xiz: registerValue,
    xsp: registerValue,
    control: nullable(recordOf('values by register, such as { DMAC0: 8 }', optional(registerValue))),
  },
  { xsp: 'sp', banks: 'registers regs' },
);

export function checkNewCpu(bus: unknown, description: unknown): void {
  if (!isObject(bus)) refuse('new Cpu: the bus', '{ read(address), write(address, byte) }', bus);
  syncCallback(bus.read, 'new Cpu: bus.read');
  callback(bus.write, 'new Cpu: bus.write');
  if (!isCpuDescription(description)) refuse('new Cpu: the description', "a chip's cpu", description);
}

export function checkRequest(vector: unknown, level: unknown, { vectors, addressBits, status }: CpuDescription): void {
  const lastVector = 2 ** addressBits - vectors.base - vectors.entrySize;
  if (!isWithin(vector, 0, lastVector) || vector % vectors.entrySize !== 0) {
    const wanted = `an offset in the vector table: a multiple of ${vectors.entrySize} up to ${hex(lastVector)}`;
    refuse('interrupt: the vector', wanted, vector);
  }
  const topLevel = 2 ** status.IFF.width - 1;
  if (!isWithin(level, 0, topLevel)) refuse('interrupt: the level', `a whole number from 0 to ${topLevel}`, level);
}
