// Writes the values of the intermediate representation (`values.ts`) as WebAssembly. A value is emitted where it is
// first needed, so a value that only a rare branch needs is computed only in that branch.
import type { RareResult } from '../core.js';
import { COUNT_BITS, importIndex, Local } from './abi.js';
import { FROM_STATEMENT, SELECT_RARE, SPARE_STATES, STATES_LEFT, type Node, type Value } from './values.js';
import { Op, Type, type Code } from './wasm.js';

export const emitStatesLeft = (code: Code): Code =>
  code.opWith(Op.localGet, Local.meter).constant64(COUNT_BITS).op(Op.shiftRight64).op(Op.wrap64);

export class ValueEmitter {
  /** The states that the present block may need. */
  blockStates = 0;
  /** The largest number of temporary locals that have been in use at once. */
  localCount = 0;
  /** The nodes whose values are in locals at the current point of the code. */
  private readonly held: Node[] = [];

  constructor(
    private readonly code: Code,
    private readonly firstLocal: number,
    private readonly rareIndex: (rare: RareResult) => number,
  ) {}

  /** Starts code that may be skipped, or that does not fall through. `leaveScope` forgets the values it computed. */
  enterScope(): number {
    return this.held.length;
  }

  leaveScope(scope: number): void {
    const { held } = this;
    while (held.length > scope) (held.pop() as Node).local = -1;
  }

  /** Allocates a local for a node, and returns its index. */
  hold(node: Node): number {
    node.local = this.firstLocal + this.held.length;
    this.localCount = Math.max(this.localCount, this.held.push(node));
    return node.local;
  }

  /** Emits code that pushes a value on the WebAssembly stack. */
  push(value: Value): void {
    const { code } = this;
    if (typeof value === 'number') code.constant(value);
    else if (value.local >= 0) code.opWith(Op.localGet, value.local);
    else {
      this.compute(value);
      if (value.uses > 1) code.opWith(Op.localTee, this.hold(value));
    }
  }

  private compute({ op, a, b, choice }: Node): void {
    const { code } = this;
    if (op === FROM_STATEMENT) throw new Error('a value is used where its statement has not run');
    if (op === STATES_LEFT) emitStatesLeft(code);
    else if (op === SPARE_STATES) emitStatesLeft(code).constant(this.blockStates).op(Op.subtract);
    else if (op === SELECT_RARE && choice?.rare) {
      const { condition, usual = 0, rare } = choice;
      this.push(condition);
      code.op(Op.if).op(Type.i32).constant(this.rareIndex(rare));
      const scope = this.enterScope();
      this.push(a);
      this.push(b ?? 0);
      code.opWith(Op.call, importIndex('rare')).op(Op.else);
      this.leaveScope(scope);
      this.push(usual);
      this.leaveScope(scope);
      code.op(Op.end);
    } else if (op === Op.xor && b === 1 && typeof a === 'object' && a.possibleBits === 1) {
      // V8 folds this form of "not" into a branch.
      this.push(a);
      code.op(Op.isZero);
    } else {
      this.push(a);
      if (b !== undefined) this.push(b);
      if (choice) this.push(choice.condition);
      code.op(op);
    }
  }
}
