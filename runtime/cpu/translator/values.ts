// The values of the translator's intermediate representation: graphs of pure 32-bit expressions. They are optimised as
// they are built, by constant folding, sharing of common subexpressions, and tracking of the bits that can be set.
import type { Size } from '../../../generated/support/cpu-description.js';
import { maskFor, type Arithmetic, type RareResult } from '../core.js';
import { Int32Arithmetic } from '../int32.js';
import { Op } from './wasm.js';

/** For `Node.op`, which is otherwise a WebAssembly opcode: the value is the result of a statement, such as a load. */
export const FROM_STATEMENT = -1;
/** For `Node.op`: the value is that of `Core.selectRare`. */
export const SELECT_RARE = -2;
/** For `Node.op`: the states that were left when the block began. A `cut` changes this, so use such a node only once. */
export const STATES_LEFT = -3;
/** For `Node.op`: `STATES_LEFT`, less the states that the block may need before it next checks the time. */
export const SPARE_STATES = -4;

/** A number that is known only at run time: an operation on other values, or the result of a statement. */
export class Node {
  /** The WebAssembly local that holds the value at the current point of the emitted code, or -1. */
  local = -1;
  /** How many nodes and statements may use the value. */
  uses = 0;
  /** The head of a list of the nodes whose first operand is this node. `make` searches it for a node to reuse. */
  firstUser: Node | undefined = undefined;
  /** The next node that has the same first operand as this node. */
  nextUser: Node | undefined = undefined;

  constructor(
    readonly op: number,
    /** The bits that may be 1. All other bits are known to be 0. */
    readonly possibleBits: number,
    readonly a: Value = 0,
    readonly b: Value | undefined = undefined,
    readonly choice:
      { readonly condition: Value; readonly usual?: Value; readonly rare?: RareResult } | undefined = undefined,
  ) {
    use(a);
    use(b);
    use(choice?.condition);
    use(choice?.usual);
  }
}

export type Value = Node | number;

/** Counts one more use of a value. A value with several uses is kept in a local. */
export function use<Used extends Value | undefined>(value: Used): Used {
  if (typeof value === 'object') value.uses++;
  return value;
}

export const possibleBitsOf = (value: Value): number => (typeof value === 'number' ? value : value.possibleBits);

/** The mask of the bits that may be set in a number from 0 to `limit`. */
const upTo = (limit: number): number => (limit >= 2 ** 31 ? -1 : limit === 0 ? 0 : -1 >>> Math.clz32(limit));

const numbers = new Int32Arithmetic();

function make(op: number, possibleBits: number, a: Value, b?: Value): Value {
  if (possibleBits === 0) return 0;
  if (typeof a === 'number') return new Node(op, possibleBits, a, b);
  for (let user = a.firstUser; user; user = user.nextUser) if (user.op === op && user.b === b) return user;
  const node = new Node(op, possibleBits, a, b);
  node.nextUser = a.firstUser;
  return (a.firstUser = node);
}

/**
 * Simplifies a value of which only the demanded bits are used. For example, to read a byte register that was just
 * written, it drops the rest of the 32-bit register.
 */
export function simplifyForBits(value: Value, demanded: number): Value {
  if (typeof value === 'number' || value.b === undefined) return value;
  if (value.op === Op.or && (possibleBitsOf(value.a) & demanded) === 0) return simplifyForBits(value.b, demanded);
  if (value.op === Op.or && (possibleBitsOf(value.b) & demanded) === 0) return simplifyForBits(value.a, demanded);
  if (value.op === Op.and && typeof value.b === 'number' && (demanded & ~value.b) === 0)
    return simplifyForBits(value.a, demanded);
  return value;
}

/** `Arithmetic` that builds nodes and folds constants. Where the order is free, a constant is the second operand. */
export class SymbolicArithmetic implements Arithmetic<Node> {
  add(a: Value, b: Value): Value {
    if (typeof a === 'number') return typeof b === 'number' ? numbers.add(a, b) : this.add(b, a);
    if (b === 0) return a;
    if (typeof b === 'number' && a.op === Op.add && typeof a.b === 'number') return this.add(a.a, numbers.add(a.b, b));
    return make(Op.add, upTo((a.possibleBits >>> 0) + (possibleBitsOf(b) >>> 0)), a, b);
  }

  subtract(a: Value, b: Value): Value {
    return typeof b === 'number' ? this.add(a, -b | 0) : make(Op.subtract, -1, a, b);
  }

  multiply(a: Value, b: Value): Value {
    if (typeof a === 'number') return typeof b === 'number' ? numbers.multiply(a, b) : this.multiply(b, a);
    return make(Op.multiply, upTo((a.possibleBits >>> 0) * (possibleBitsOf(b) >>> 0)), a, b);
  }

  divide(a: Value, b: Value): Value {
    if (typeof a === 'number' && typeof b === 'number') return numbers.divide(a, b);
    return make(Op.divide, upTo(Math.floor((possibleBitsOf(a) >>> 0) / (typeof b === 'number' ? b >>> 0 : 1))), a, b);
  }

  and(a: Value, b: Value): Value {
    if (typeof a === 'number') return typeof b === 'number' ? a & b : this.and(b, a);
    if (typeof b !== 'number') return make(Op.and, a.possibleBits & b.possibleBits, a, b);
    if ((a.possibleBits & ~b) === 0) return a;
    const kept = simplifyForBits(a, b);
    return kept === a ? make(Op.and, a.possibleBits & b, a, b) : this.and(kept, b);
  }

  or(a: Value, b: Value): Value {
    if (typeof a === 'number') return typeof b === 'number' ? a | b : this.or(b, a);
    // `x == y or x < y` becomes `not (y < x)`, which is one comparison.
    if (a.op === Op.equal && typeof b === 'object' && b.a === a.a && b.b === a.b && b.b !== undefined) {
      if (b.op === Op.below) return this.xor(this.below(b.b, b.a), 1);
    }
    return b === 0 || a === b ? a : make(Op.or, a.possibleBits | possibleBitsOf(b), a, b);
  }

  xor(a: Value, b: Value): Value {
    if (typeof a === 'number') return typeof b === 'number' ? a ^ b : this.xor(b, a);
    if (b === 0) return a;
    if (a === b) return 0;
    if (a.op === Op.xor && a.b === b) return a.a;
    if (typeof b === 'object' && b.op === Op.xor && b.a === a && b.b !== undefined) return b.b;
    return make(Op.xor, a.possibleBits | possibleBitsOf(b), a, b);
  }

  shiftLeft(a: Value, count: Value): Value {
    if (typeof count !== 'number') return make(Op.shiftLeft, -1, a, count);
    if (typeof a === 'number') return a << count;
    return count === 0 ? a : make(Op.shiftLeft, a.possibleBits << count, a, count);
  }

  shiftRight(a: Value, count: Value): Value {
    if (typeof count !== 'number') return make(Op.shiftRight, upTo(possibleBitsOf(a) >>> 0), a, count);
    if (count === 0) return a;
    const kept = simplifyForBits(a, -1 << count);
    if (typeof kept === 'number') return kept >>> count;
    const undoes = kept.op === Op.shiftLeft && kept.b === count && possibleBitsOf(kept.a) >>> (32 - count) === 0;
    return undoes ? kept.a : make(Op.shiftRight, kept.possibleBits >>> count, kept, count);
  }

  shiftRightSigned(a: Value, count: Value): Value {
    return typeof a === 'number' && typeof count === 'number' ? a >> count : make(Op.shiftRightSigned, -1, a, count);
  }

  rotateRight(a: Value, count: number): Value {
    return typeof a === 'number' ? (a >>> count) | (a << (32 - count)) : make(Op.rotateRight, -1, a, count);
  }

  equal(a: Value, b: Value): Value {
    if (a === b) return 1;
    if (typeof a === 'number') return typeof b === 'number' ? 0 : this.equal(b, a);
    return make(Op.equal, 1, a, b);
  }

  below(a: Value, b: Value): Value {
    if (typeof a === 'number' && typeof b === 'number') return numbers.below(a, b);
    if (typeof b === 'number' && possibleBitsOf(a) >>> 0 < b >>> 0) return 1;
    return b === 0 ? 0 : make(Op.below, 1, a, b);
  }

  less(a: Value, b: Value): Value {
    if (typeof a === 'number' && typeof b === 'number') return numbers.less(a, b);
    return b === 0 && possibleBitsOf(a) >= 0 ? 0 : make(Op.less, 1, a, b);
  }

  countOnes(a: Value): Value {
    return typeof a === 'number' ? numbers.countOnes(a) : make(Op.countOnes, upTo(32), a);
  }

  leadingZeros(a: Value): Value {
    return typeof a === 'number' ? numbers.leadingZeros(a) : make(Op.leadingZeros, upTo(32), a);
  }

  signExtend(a: Value, size: Size): Value {
    if (size === 4) return a;
    const kept = simplifyForBits(a, maskFor(size));
    if (typeof kept === 'number') return numbers.signExtend(kept, size);
    if ((kept.possibleBits & ~(maskFor(size) >>> 1)) === 0) return kept;
    return make(size === 1 ? Op.signExtend8 : Op.signExtend16, -1, kept);
  }

  select(condition: Value, ifSet: Value, ifClear: Value): Value {
    if (typeof condition === 'number') return condition !== 0 ? ifSet : ifClear;
    return new Node(Op.select, possibleBitsOf(ifSet) | possibleBitsOf(ifClear), ifSet, ifClear, { condition });
  }

  selectRare(condition: Value, usual: Value, rare: RareResult, a: Value, b: Value): Value {
    return condition === 0 ? usual : new Node(SELECT_RARE, -1, a, b, { condition, usual, rare });
  }
}

export const symbolic = new SymbolicArithmetic();

/** Splits a value into a base and a constant that is added to it. */
export const splitOffset = (value: Value): [base: Value, offset: number] =>
  typeof value === 'object' && value.op === Op.add && typeof value.b === 'number' ? [value.a, value.b] : [value, 0];
