// Reads and writes of operands, registers and the stack, for the operations of both engines.
import type { CpuRegister, Size } from '../../generated/support/cpu-description.js';
import type { Address, Operand } from '../../generated/support/instruction.js';
import { maskFor, truncate, type Core, type Int } from './core.js';
import { Slot } from './layout.js';
import { Misuse, noteMisuse } from './misuse.js';
import { conditionHolds, loadStatus, readFlags, readStatus, writeFlags } from './status.js';

/** A number that is read from an instruction's bytes at run time (see `live-operands.ts`). */
export interface LiveNumber {
  readonly address: number;
  /** The number of bytes. */
  readonly size: number;
  readonly signed: boolean;
  /** What is added to the bytes' value: for a relative target, the address that it counts from. */
  readonly origin: number;
}

interface LiveAddress {
  readonly kind: 'live';
  readonly base: CpuRegister | undefined;
  readonly number: LiveNumber;
}

export type LiveOperand =
  | { readonly kind: 'liveImmediate' | 'liveTarget'; readonly number: LiveNumber }
  | { readonly kind: 'memory' | 'address'; readonly address: LiveAddress };

function readLive<V>(c: Core<V>, { address, size, signed, origin }: LiveNumber): Int<V> {
  const bits = c.fetch(address, size);
  return c.add(signed ? c.signExtend(bits, size as Size) : bits, origin);
}

export function readRegister<V>(c: Core<V>, register: CpuRegister): Int<V> {
  const whole = c.get(c.layout.slotOf(register, c.bank));
  return truncate(c, c.shiftRight(whole, register.shift), register.size);
}

export function writeRegister<V>(c: Core<V>, register: CpuRegister, value: Int<V>): void {
  const { size, shift } = register;
  const slot = c.layout.slotOf(register, c.bank);
  if (size === 4) return c.set(slot, value);
  const others = c.and(c.get(slot), ~(maskFor(size) << shift));
  c.set(slot, c.or(others, c.shiftLeft(truncate(c, value, size), shift)));
}

export function addToRegister<V>(c: Core<V>, register: CpuRegister, amount: Int<V>): void {
  writeRegister(c, register, c.add(readRegister(c, register), amount));
}

/** The effective address, with all 32 bits. `execute.ts` steps the pointer of `(-r)` and `(r+)`. */
function addressOf<V>(c: Core<V>, address: Address | LiveAddress): Int<V> {
  if (address.kind === 'absolute') return address.value;
  if (address.kind === 'live')
    return c.add(address.base ? readRegister(c, address.base) : 0, readLive(c, address.number));
  const base = readRegister(c, address.base);
  if (address.kind === 'indirect') return c.add(base, address.displacement);
  if (address.kind === 'indexed') return c.add(base, c.signExtend(readRegister(c, address.index), address.index.size));
  return base;
}

/** `size` is the instruction's operand size. A register operand is read at its own size instead. */
export function read<V>(c: Core<V>, operand: Operand | LiveOperand, size: Size): Int<V> {
  switch (operand.kind) {
    case 'register':
      return readRegister(c, operand.register);
    case 'immediate':
      return operand.value | 0;
    case 'memory':
      return c.load(addressOf(c, operand.address), size);
    case 'target':
      return operand.value & c.layout.addressMask;
    case 'address':
      return addressOf(c, operand.address);
    case 'condition':
      return conditionHolds(c, operand.name);
    case 'control':
      if (!operand.register.unassigned) return c.get(c.layout.controlSlot(operand.register.name));
      noteMisuse(c, Misuse.unassignedControlRegister, 1);
      return 0;
    case 'status':
      if (operand.name === 'SR') return readStatus(c);
      return operand.name === 'F' ? readFlags(c) : c.get(Slot.alternateFlags);
    case 'liveImmediate':
      return readLive(c, operand.number);
    case 'liveTarget':
      return c.and(readLive(c, operand.number), c.layout.addressMask);
  }
}

/** Bits beyond the operand's size are dropped. */
export function write<V>(c: Core<V>, operand: Operand | LiveOperand, size: Size, value: Int<V>): void {
  switch (operand.kind) {
    case 'register':
      return writeRegister(c, operand.register, value);
    case 'memory':
      return c.store(addressOf(c, operand.address), size, value);
    case 'control':
      if (operand.register.unassigned) return noteMisuse(c, Misuse.unassignedControlRegister, 1);
      return c.set(c.layout.controlSlot(operand.register.name), value);
    case 'status':
      if (operand.name === 'SR') return loadStatus(c, value);
      return operand.name === 'F' ? writeFlags(c, value) : c.set(Slot.alternateFlags, value);
    default:
      throw new TypeError(`an operand of kind ${operand.kind} cannot be written`);
  }
}

/** Steps the pointers of `(r+)` and `(r-)` operands. */
export function stepPointers<V>(c: Core<V>, operands: readonly Operand[]): void {
  for (const operand of operands) {
    if (operand.kind !== 'memory' && operand.kind !== 'address') continue;
    const { address } = operand;
    if (address.kind === 'postincrement') addToRegister(c, address.base, address.step);
    if (address.kind === 'postdecrement') addToRegister(c, address.base, -address.step);
  }
}

export function push<V>(c: Core<V>, size: Size, value: Int<V>): void {
  const { XSP } = c.layout.implied;
  addToRegister(c, XSP, -size);
  c.store(readRegister(c, XSP), size, value);
}

export function pop<V>(c: Core<V>, size: Size): Int<V> {
  const { XSP } = c.layout.implied;
  const value = c.load(readRegister(c, XSP), size);
  addToRegister(c, XSP, size);
  return value;
}
