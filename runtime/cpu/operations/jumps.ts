// Jumps, calls and returns.
import type { Decoded } from '../../../generated/support/instruction.js';
import { not, type Core, type Int } from '../core.js';
import { addToRegister, pop, push, read } from '../operands.js';
import type { Conditional, Conditionals, Operations } from './operation.js';

/** A form without a condition always jumps. */
const conditionOf = <V>(c: Core<V>, { operands }: Decoded): Int<V> =>
  operands.length > 0 && operands[0].kind === 'condition' ? read(c, operands[0], 1) : 1;

const targetOf = <V>(c: Core<V>, { operands }: Decoded): Int<V> => read(c, operands[operands.length - 1], 4);

const jump: Conditional<Decoded> = {
  condition: conditionOf,
  taken: (c, instruction) => c.jump(targetOf(c, instruction), 'jump'),
};

const call: Conditional<Decoded> = {
  condition: conditionOf,
  taken(c, instruction) {
    c.jump(targetOf(c, instruction), 'call');
    push(c, 4, c.nextAddress);
  },
};

export const conditionalJumps: Conditionals<'JP' | 'JR' | 'JRL' | 'CALL' | 'CALR' | 'RET' | 'DJNZ'> = {
  JP: jump,
  JR: jump,
  JRL: jump,
  CALL: call,
  CALR: call,
  RET: { condition: conditionOf, taken: (c) => c.jump(pop(c, 4), 'return') },
  DJNZ: {
    condition(c, { operands, size }) {
      addToRegister(c, operands[0].register, -1);
      return not(c, c.equal(read(c, operands[0], size), 0));
    },
    taken: jump.taken,
  },
};

export const plainJumps: Operations<'RETD'> = {
  RETD(c, { operands: [displacement] }) {
    c.jump(pop(c, 4), 'return');
    addToRegister(c, c.layout.implied.XSP, displacement.value);
  },
};
