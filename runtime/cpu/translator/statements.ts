// The statements of the translator's intermediate representation: memory accesses and control flow, in the order in
// which they run. Their operands are the pure expressions of `values.ts`.
import type { Size } from '../../../generated/support/cpu-description.js';
import { maskFor } from '../core.js';
import { FROM_STATEMENT, Node, use, type Value } from './values.js';

/** The states and instructions that a path has used since the start of its block. */
export interface Usage {
  readonly states: Value;
  readonly instructions: number;
}

/** A position in the arena, which is `address` + `offset`. */
interface MemoryOperand {
  readonly address: Value;
  readonly offset: number;
  readonly size: Size;
}

export interface If {
  readonly kind: 'if';
  condition: Value;
  readonly ifSet: Statement[];
}

/** An access to any address. The code tests the attributes at run time, and calls the host for all but plain memory. */
export interface GenericAccess {
  readonly kind: 'access';
  readonly address: Value;
  readonly size: Size;
  readonly isPlain: Value;
  readonly plainStates: Value;
  /** Receives the states that the access took. */
  readonly states: Node;
  /** For a read: receives the value. */
  readonly read: Node | undefined;
  readonly write: { readonly value: Value; readonly modifying: Value } | undefined;
  /** The instruction's address, which is passed to the host. */
  readonly pc: number;
  /** The states from the start of the block to this instruction, from which the host gets the exact time. */
  readonly statesBefore: Value;
}

/** What a `Goto` needs to know about the `Block` that it jumps to. */
export interface JumpTarget {
  readonly address: number;
  readonly states: number;
  readonly body: readonly JumpTarget[] | undefined;
}

/** Jumps to a block if there is enough time left to run it, and otherwise exits the region. */
export interface Goto {
  readonly kind: 'goto';
  readonly target: JumpTarget;
  readonly usage: Usage;
  // `link.ts` fills in the fields below.
  checksTime: boolean;
  /** Runs before the jump. */
  readonly before: Statement[];
  /** Runs before the exit, if there is not enough time. */
  readonly ifOutOfTime: Statement[];
}

export type Statement =
  | (MemoryOperand & { readonly kind: 'load'; readonly result: Node })
  | (MemoryOperand & { readonly kind: 'store'; readonly value: Value })
  /** Materialises the lazy flags, if any of `flags` is lazy. */
  | { readonly kind: 'settle'; readonly flags: number }
  | { readonly kind: 'exit'; readonly key: Value; readonly usage: Usage }
  | If
  | GenericAccess
  | Goto;

export function load(out: Statement[], address: Value, offset: number, size: Size, possibleBits = maskFor(size)): Node {
  const result = new Node(FROM_STATEMENT, possibleBits);
  out.push({ kind: 'load', result, address: use(address), offset, size });
  return result;
}

export function store(out: Statement[], address: Value, offset: number, size: Size, value: Value): void {
  out.push({ kind: 'store', value: use(value), address: use(address), offset, size });
}

/** Appends an empty `if` statement and returns it, for the caller to fill `ifSet`. */
export function when(out: Statement[], condition: Value): If {
  const statement: If = { kind: 'if', condition: use(condition), ifSet: [] };
  out.push(statement);
  return statement;
}
