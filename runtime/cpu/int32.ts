import type { Size } from '../../generated/support/cpu-description.js';
import type { Arithmetic } from './core.js';

/** `Arithmetic` on JavaScript numbers, which are kept as signed 32-bit integers. */
export class Int32Arithmetic implements Arithmetic<number> {
  add(a: number, b: number): number {
    return (a + b) | 0;
  }
  subtract(a: number, b: number): number {
    return (a - b) | 0;
  }
  multiply(a: number, b: number): number {
    return Math.imul(a, b);
  }
  divide(a: number, b: number): number {
    return ((a >>> 0) / (b >>> 0)) | 0;
  }
  and(a: number, b: number): number {
    return a & b;
  }
  or(a: number, b: number): number {
    return a | b;
  }
  xor(a: number, b: number): number {
    return a ^ b;
  }
  shiftLeft(a: number, count: number): number {
    return a << count;
  }
  shiftRight(a: number, count: number): number {
    return (a >>> count) | 0;
  }
  shiftRightSigned(a: number, count: number): number {
    return a >> count;
  }
  equal(a: number, b: number): number {
    return a === b ? 1 : 0;
  }
  below(a: number, b: number): number {
    return a >>> 0 < b >>> 0 ? 1 : 0;
  }
  less(a: number, b: number): number {
    return a < b ? 1 : 0;
  }
  countOnes(a: number): number {
    const pairs = a - ((a >>> 1) & 0x55555555);
    const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  leadingZeros(a: number): number {
    return Math.clz32(a);
  }
  signExtend(a: number, size: Size): number {
    const unused = 32 - size * 8;
    return (a << unused) >> unused;
  }
  select(condition: number, ifSet: number, ifClear: number): number {
    return condition !== 0 ? ifSet : ifClear;
  }
}
