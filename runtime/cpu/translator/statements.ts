// The statements of the translator's intermediate representation: memory accesses and control flow, in the order in
// which they run. Their operands are the pure expressions of `values.ts`.
import type { Size } from '../../../generated/support/cpu-description.js';
import { maskFor } from '../core.js';
import type { HostCalls } from './abi.js';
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
  readonly ifClear: Statement[] | undefined;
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
  // `link.ts` and `idle-loops.ts` fill in the fields below.
  checksTime: boolean;
  /** For the jump that closes an idle loop: 1 if the iterations up to the end of the run can be skipped. */
  skipsIf: Value;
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
  /** Declares a value that each branch of a later `if` assigns. */
  | { readonly kind: 'variable'; readonly result: Node }
  | { readonly kind: 'assign'; readonly result: Node; readonly value: Value }
  | { readonly kind: 'call'; readonly name: keyof HostCalls; readonly operands: Value[]; readonly result: Node }
  /** Ends the run this many states earlier, or later if the number is negative. */
  | { readonly kind: 'cut'; readonly states: Value }
  | If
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
  const statement: If = { kind: 'if', condition: use(condition), ifSet: [], ifClear: undefined };
  out.push(statement);
  return statement;
}

/** Appends an `if` statement with two branches that join again, and returns the branches. */
export function either(out: Statement[], condition: Value): [ifSet: Statement[], ifClear: Statement[]] {
  const [ifSet, ifClear]: Statement[][] = [[], []];
  out.push({ kind: 'if', condition: use(condition), ifSet, ifClear });
  return [ifSet, ifClear];
}

export function variable(out: Statement[], possibleBits: number): Node {
  const result = new Node(FROM_STATEMENT, possibleBits);
  out.push({ kind: 'variable', result });
  return result;
}

export function assign(out: Statement[], result: Node, value: Value): void {
  out.push({ kind: 'assign', result, value: use(value) });
}

export function call(out: Statement[], name: keyof HostCalls, ...operands: Value[]): Node {
  const result = new Node(FROM_STATEMENT, -1);
  out.push({ kind: 'call', name, operands: operands.map(use), result });
  return result;
}
