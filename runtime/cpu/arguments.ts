// Checks of the arguments that users pass to `Cpu` and `CpuRegisters`.
import {
  allowing,
  callback,
  integer,
  isObject,
  isWithin,
  orNumeral,
  syncCallback,
  type Members,
} from '../../common/arguments/checks.js';
import { refuse } from '../../common/arguments/refuse.js';
import type { CpuDescription } from '../../generated/support/cpu-description.js';
import { hex } from '../../common/hex.js';

export const registerValue = allowing([true, false], orNumeral(integer));

export function upperCaseName(name: unknown): string {
  return typeof name === 'string' ? name.toUpperCase() : refuse("a register's name", "text such as 'XHL'", name);
}

export const isCpuDescription = (value: unknown): boolean => isObject(value) && Array.isArray(value.forms);

export function checkNewCpu(bus: unknown, description: unknown): void {
  // The bus may be any object that has the two methods, even a subclass of Uint8Array.
  const { read, write } = Object(bus) as Members;
  if (!read && !write) refuse('new Cpu: the bus', '{ read(address), write(address, byte) }', bus);
  syncCallback(read, 'new Cpu: bus.read');
  callback(write, 'new Cpu: bus.write');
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
