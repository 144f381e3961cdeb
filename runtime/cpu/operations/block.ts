// Block transfers and block searches. A repeating form does one item and then jumps to itself, so that an interrupt can
// be taken between two items.
import { not, type Core, type Int } from '../core.js';
import { setComputedFlag } from '../flag-formulas.js';
import { Slot } from '../layout.js';
import { addToRegister, read, readRegister, stepPointers, write } from '../operands.js';
import { subtract } from './arithmetic.js';
import type { Conditionals, InstructionOf, Operations } from './operation.js';

type Move = InstructionOf<'LDI' | 'LDD' | 'LDIR' | 'LDDR'>;
type Compare = InstructionOf<'CPI' | 'CPD' | 'CPIR' | 'CPDR'>;

/** Steps the pointers, and then the counter BC, which may be part of a pointer. Returns whether items remain. */
function countItem<V>(c: Core<V>, { operands, flags }: Move | Compare): Int<V> {
  const { BC } = c.layout.implied;
  stepPointers(c, operands);
  addToRegister(c, BC, -1);
  const remaining = not(c, c.equal(readRegister(c, BC), 0));
  setComputedFlag(c, Slot.V, flags.V, remaining);
  return remaining;
}

function moveItem<V>(c: Core<V>, instruction: Move): Int<V> {
  const { operands, size } = instruction;
  write(c, operands[0], size, read(c, operands[1], size));
  return countItem(c, instruction);
}

/** Returns whether the search continues. */
function compareItem<V>(c: Core<V>, instruction: Compare): Int<V> {
  const { operands, size } = instruction;
  const difference = subtract(c, instruction, read(c, operands[0], size), read(c, operands[1], size));
  return c.and(countItem(c, instruction), not(c, c.equal(difference, 0)));
}

function repeat<V>(c: Core<V>, { length }: Move | Compare): void {
  // An interrupt between two items saves the flags of the non-repeating form, where V means that items remain.
  c.set(Slot.V, 1);
  c.jump(c.nextAddress - length, 'repeat');
}

export const blockItems: Operations<'LDI' | 'LDD' | 'CPI' | 'CPD'> = {
  LDI: moveItem,
  LDD: moveItem,
  CPI: compareItem,
  CPD: compareItem,
};

export const blockRepeats: Conditionals<'LDIR' | 'LDDR' | 'CPIR' | 'CPDR'> = {
  LDIR: { condition: moveItem, taken: repeat },
  LDDR: { condition: moveItem, taken: repeat },
  CPIR: { condition: compareItem, taken: repeat },
  CPDR: { condition: compareItem, taken: repeat },
};
