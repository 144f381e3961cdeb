import { Int32Arithmetic } from '../int32.js';
import { Opcode, type MicroOp } from './micro-op.js';

const numbers = new Int32Arithmetic();

/**
 * Runs micro-ops for as long as they touch only the words, and returns the first one that needs more. The loop is apart
 * from the runner's, and spells the arithmetic out, because V8 then keeps it all in registers.
 */
export function compute(first: MicroOp, words: Int32Array): MicroOp {
  for (let op = first; ; op = op.next) {
    const a = words[op.a];
    const b = (words[op.b] + op.constant) | 0;
    let result: number;
    // prettier-ignore
    switch (op.opcode) {
      case Opcode.add: result = (a + b) | 0; break;
      case Opcode.subtract: result = (a - b) | 0; break;
      case Opcode.multiply: result = Math.imul(a, b); break;
      case Opcode.divide: result = numbers.divide(a, b); break;
      case Opcode.and: result = a & b; break;
      case Opcode.or: result = a | b; break;
      case Opcode.xor: result = a ^ b; break;
      case Opcode.shiftLeft: result = a << b; break;
      case Opcode.shiftRight: result = (a >>> b) | 0; break;
      case Opcode.shiftRightSigned: result = a >> b; break;
      case Opcode.equal: result = a === b ? 1 : 0; break;
      case Opcode.below: result = a >>> 0 < b >>> 0 ? 1 : 0; break;
      case Opcode.less: result = a < b ? 1 : 0; break;
      case Opcode.countOnes: result = numbers.countOnes(a); break;
      case Opcode.leadingZeros: result = Math.clz32(a); break;
      case Opcode.signExtend8: result = (a << 24) >> 24; break;
      case Opcode.signExtend16: result = (a << 16) >> 16; break;
      case Opcode.select: result = words[op.condition] !== 0 ? a : b; break;
      default: return op;
    }
    words[op.result] = result & op.mask;
  }
}
