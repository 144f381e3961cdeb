// Loads, exchanges, and the stack operations.
import { Slot } from '../layout.js';
import { Misuse, noteMisuse } from '../misuse.js';
import { addToRegister, pop, push, read, readRegister, write, writeRegister } from '../operands.js';
import { highestLevel } from '../status.js';
import type { Operation, Operations } from './operation.js';

type Move = 'LD' | 'LDA' | 'LDAR' | 'LDC' | 'LDX';

const move: Operation<Move> = (c, { operands: [to, from], size }) => write(c, to, size, read(c, from, size));

export const transfer: Operations<Move | 'PUSH' | 'POP' | 'EX' | 'MIRR' | 'LINK' | 'UNLK'> = {
  LD: move,
  LDA: move,
  LDAR: move,
  LDC: move,
  LDX: move,

  PUSH(c, { operands: [from], size }) {
    if (from.kind === 'memory') return push(c, size, read(c, from, size));
    // XSP is decremented first, so PUSH XSP stores the new value (CPU manual p124).
    const { XSP } = c.layout.implied;
    addToRegister(c, XSP, -size);
    c.store(readRegister(c, XSP), size, read(c, from, size));
  },

  POP(c, { operands: [to], size }) {
    if (to.kind === 'status' && to.name === 'SR') {
      noteMisuse(c, Misuse.popStatusWhileEnabled, c.below(c.get(Slot.IFF), highestLevel(c)));
    }
    // XSP is incremented last, so POP XSP gives the loaded value + 4 (CPU manual p120).
    const { XSP } = c.layout.implied;
    write(c, to, size, c.load(readRegister(c, XSP), size));
    addToRegister(c, XSP, size);
  },

  EX(c, { operands: [first, second], size }) {
    const old = read(c, first, size);
    write(c, first, size, read(c, second, size));
    write(c, second, size, old);
  },

  MIRR(c, { operands: [target], size }) {
    let value = read(c, target, size);
    for (const [mask, distance] of [
      [0x5555, 1],
      [0x3333, 2],
      [0x0f0f, 4],
      [0x00ff, 8],
    ]) {
      value = c.or(c.shiftLeft(c.and(value, mask), distance), c.and(c.shiftRight(value, distance), mask));
    }
    write(c, target, size, value);
  },

  LINK(c, { operands: [frame, displacement], size }) {
    const { XSP } = c.layout.implied;
    push(c, size, read(c, frame, size));
    write(c, frame, size, readRegister(c, XSP));
    addToRegister(c, XSP, displacement.value);
  },

  UNLK(c, { operands: [frame], size }) {
    writeRegister(c, c.layout.implied.XSP, read(c, frame, size));
    write(c, frame, size, pop(c, size));
  },
};
