import type { Size } from '../../../generated/support/cpu-description.js';
import { maskFor } from '../core.js';
import { FROM_STATEMENT, Node, use, type Value } from './values.js';

/** What a way through a block has used since the block began. */
export interface Usage {
  readonly states: Value;
  readonly instructions: number;
}

/** Addresses are in the arena, and `offset` is added to them. */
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

/** An access that may be to anything: it is looked up as it happens, and the host takes all but plain memory. */
export interface GenericAccess {
  readonly kind: 'access';
  readonly address: Value;
  readonly size: Size;
  readonly isPlain: Value;
  readonly plainStates: Value;
  /** It gives this, and for a read the value. */
  readonly states: Node;
  readonly read: Node | undefined;
  readonly write: { readonly value: Value; readonly modifying: Value } | undefined;
  /** What the host is told. */
  readonly pc: number;
  readonly statesBefore: Value;
}

export interface JumpTarget {
  readonly address: number;
  readonly states: number;
  readonly body: readonly JumpTarget[] | undefined;
}

/** Goes on to a block if there is time for it, and otherwise leaves the region. */
export interface Goto {
  readonly kind: 'goto';
  readonly target: JumpTarget;
  readonly usage: Usage;
  // Linking fills in the rest.
  checksTime: boolean;
  readonly before: Statement[];
  readonly ifOutOfTime: Statement[];
}

export type Statement =
  | (MemoryOperand & { readonly kind: 'load'; readonly result: Node })
  | (MemoryOperand & { readonly kind: 'store'; readonly value: Value })
  /** Works out the flags that have been put off, if one of these is among them. */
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

/** Gives the statement, whose list is then filled. */
export function when(out: Statement[], condition: Value): If {
  const statement: If = { kind: 'if', condition: use(condition), ifSet: [] };
  out.push(statement);
  return statement;
}
