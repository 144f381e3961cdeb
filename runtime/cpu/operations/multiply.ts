// Multiplication and division.
import type { Size } from '../../../generated/support/cpu-description.js';
import { bitsIn, maskFor, not, truncate, type Core, type Int } from '../core.js';
import { setComputedFlag } from '../flag-formulas.js';
import { Slot } from '../layout.js';
import { addToRegister, read, readRegister, write } from '../operands.js';
import { add } from './arithmetic.js';
import { overflowedDivision } from './division-overflow.js';
import type { Operations } from './operation.js';

const pack = <V>(c: Core<V>, size: Size, quotient: Int<V>, remainder: Int<V>): Int<V> =>
  c.or(c.shiftLeft(remainder, bitsIn(size)), truncate(c, quotient, size));

/** Negates the value if `sign` is -1, and keeps it if `sign` is 0. */
const withSign = <V>(c: Core<V>, value: Int<V>, sign: Int<V>): Int<V> => c.subtract(c.xor(value, sign), sign);

/** Divides by 1 in place of 0, so that WebAssembly does not trap. The caller discards that result. */
const divideSafely = <V>(c: Core<V>, a: Int<V>, b: Int<V>): Int<V> => c.divide(a, c.or(b, c.equal(b, 0)));

const nameOf = (size: Size): 'byte' | 'word' => (size === 1 ? 'byte' : 'word');

// `size` is that of the source. The destination is twice as wide.
export const multiply: Operations<'MUL' | 'MULS' | 'MULA' | 'DIV' | 'DIVS'> = {
  MUL(c, { operands: [target, source], size }) {
    write(c, target, size, c.multiply(truncate(c, read(c, target, size), size), read(c, source, size)));
  },

  MULS(c, { operands: [target, source], size }) {
    const [a, b] = [read(c, target, size), read(c, source, size)];
    write(c, target, size, c.multiply(c.signExtend(a, size), c.signExtend(b, size)));
  },

  MULA(c, instruction) {
    const { operands, size } = instruction;
    const { XDE, XHL } = c.layout.implied;
    const a = c.signExtend(c.load(readRegister(c, XDE), size), size);
    const b = c.signExtend(c.load(readRegister(c, XHL), size), size);
    write(c, operands[0], 4, add(c, { ...instruction, size: 4 }, read(c, operands[0], 4), c.multiply(a, b)));
    addToRegister(c, XHL, -size);
  },

  DIV(c, { operands: [target, source], size, flags }) {
    const dividend = read(c, target, size);
    const divisor = read(c, source, size);
    const overflow = not(c, c.below(c.shiftRight(dividend, bitsIn(size)), divisor));
    const quotient = divideSafely(c, dividend, divisor);
    const result = pack(c, size, quotient, c.subtract(dividend, c.multiply(quotient, divisor)));
    write(
      c,
      target,
      size,
      c.selectRare(overflow, result, overflowedDivision.unsigned[nameOf(size)], dividend, divisor),
    );
    setComputedFlag(c, Slot.V, flags.V, overflow);
  },

  DIVS(c, { operands: [target, source], size, flags }) {
    const dividend = c.signExtend(read(c, target, size), target.register.size);
    const divisor = c.signExtend(read(c, source, size), size);
    const dividendSign = c.shiftRightSigned(dividend, 31);
    const divisorSign = c.shiftRightSigned(divisor, 31);
    const sign = c.xor(dividendSign, divisorSign);
    const magnitude = divideSafely(c, withSign(c, dividend, dividendSign), withSign(c, divisor, divisorSign));
    // The magnitude of a negative quotient can be one larger than that of a positive quotient.
    const overflow = c.or(c.equal(divisor, 0), c.below(c.subtract(maskFor(size) >>> 1, sign), magnitude));
    const quotient = withSign(c, magnitude, sign);
    const result = pack(c, size, quotient, c.subtract(dividend, c.multiply(quotient, divisor)));
    write(c, target, size, c.selectRare(overflow, result, overflowedDivision.signed[nameOf(size)], dividend, divisor));
    setComputedFlag(c, Slot.V, flags.V, overflow);
  },
};
