// CPU control: the interrupt mask, the register banks, HALT, and the entry to and return from a handler.
import { truncate, type Core, type Int } from '../core.js';
import { Slot } from '../layout.js';
import { pop, push, read, write } from '../operands.js';
import { highestLevel, loadStatus, readStatus, setInterruptMask } from '../status.js';
import type { Operations } from './operation.js';

function nest<V>(c: Core<V>, change: number): void {
  const { nestingSlot } = c.layout;
  c.set(nestingSlot, truncate(c, c.add(c.get(nestingSlot), change), 2));
}

/** The steps that an interrupt, SWI and an undefined instruction have in common. */
export function enterHandler<V>(c: Core<V>, returnAddress: Int<V>, vectorAddress: Int<V>): void {
  push(c, 4, returnAddress);
  push(c, 2, readStatus(c));
  nest(c, 1);
  c.jump(c.load(vectorAddress, 4), 'call');
  c.set(Slot.deferred, 1);
}

function selectBank<V>(c: Core<V>, bank: number): void {
  const { banks } = c.layout.description;
  c.set(Slot.RFP, (bank + banks) % banks);
}

/** For NOP, RCF and SCF. Their only effect, if any, is the flags that the spec forces. */
const nothing = (): void => {};

type System = 'NOP' | 'RCF' | 'SCF' | 'SCC' | 'EI' | 'DI' | 'LDF' | 'INCF' | 'DECF' | 'HALT' | 'SWI' | 'RETI';

export const system: Operations<System> = {
  NOP: nothing,
  RCF: nothing,
  SCF: nothing,
  SCC: (c, { operands: [condition, target], size }) => write(c, target, size, read(c, condition, size)),
  EI: (c, { operands: [level] }) => setInterruptMask(c, level.value),
  DI: (c) => setInterruptMask(c, highestLevel(c)),
  LDF: (c, { operands: [bank] }) => selectBank(c, bank.value),
  INCF: (c) => selectBank(c, c.bank + 1),
  DECF: (c) => selectBank(c, c.bank - 1),

  HALT(c) {
    c.set(Slot.halted, 1);
    c.set(Slot.yield, 1);
  },

  SWI(c, instruction) {
    const { base, entrySize } = c.layout.description.vectors;
    enterHandler(c, c.nextAddress, base + entrySize * instruction.operands[0].value);
  },

  RETI(c) {
    const status = pop(c, 2);
    c.jump(pop(c, 4), 'return');
    loadStatus(c, status);
    nest(c, -1);
  },
};
