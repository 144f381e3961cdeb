// Finds idle loops, such as a wait for a flag. Every iteration of such a loop does the same as the one before, until an
// event changes what the loop reads. So the code can count the iterations up to the next event without running them.
import { ArenaOffset } from '../../memory/arena.js';
import { SLOTS_END } from './abi.js';
import type { Block, BlockJump } from './blocks.js';
import type { Statement } from './statements.js';
import { simplifyForBits, symbolic as c, use, type Node, type Value } from './values.js';
import { Op } from './wasm.js';

const BYTE_MASKS = [0xff, 0xff00, 0xff0000, 0xff000000 | 0];

/** The statements that run on the way to a jump. Undefined if the jump is not among them. */
function routeTo(statements: readonly Statement[], goto: BlockJump): Statement[] | undefined {
  for (const [index, statement] of statements.entries()) {
    const rest = statement === goto ? [] : statement.kind === 'if' ? routeTo(statement.ifSet, goto) : undefined;
    if (rest) return [...statements.slice(0, index + 1), ...rest];
  }
  return undefined;
}

/** What one iteration of a loop depends on, and what it changes. */
class Iteration {
  /** 1 if the iteration has made no call to the host. */
  stayedInline: Value = 1;
  /** For each value, the bits on which the iteration depends. */
  private readonly demanded = new Map<Node, number>();
  /** The values that were loaded from each state slot, and the last value stored there. The keys are offsets. */
  private readonly loaded: [offset: number, value: Node][] = [];
  private readonly stored = new Map<number, Value>();

  /** Returns false if a statement has an effect outside the CPU's own state. */
  follow(statements: readonly Statement[]): boolean {
    return statements.every((statement) => this.add(statement));
  }

  /** Whether the iteration depends on none of the bits that it changes. */
  isRepeatable(): boolean {
    const changes = this.loaded.map(([offset, old]) => {
      const value = this.stored.get(offset) ?? old;
      const changed = BYTE_MASKS.reduce((all, byte) => (simplifyForBits(value, byte) === old ? all : all | byte), 0);
      this.demand(value, changed);
      return { old, changed };
    });
    for (const [offset, value] of this.stored) {
      if (!this.loaded.some(([other]) => other === offset)) this.demand(value, -1);
    }
    return changes.every(({ old, changed }) => ((this.demanded.get(old) ?? 0) & changed) === 0);
  }

  private add(statement: Statement): boolean {
    switch (statement.kind) {
      case 'load':
        if (statement.offset < SLOTS_END) this.loaded.push([statement.offset, statement.result]);
        this.demand(statement.address, -1);
        return true;
      case 'store':
        if (statement.offset < SLOTS_END) this.stored.set(statement.offset, statement.value);
        return statement.offset < ArenaOffset.dispatchTable;
      case 'assign':
        this.demand(statement.value, -1);
        return true;
      case 'if':
        this.demand(statement.condition, -1);
        // An `if` with one branch leaves the route. In an `if` with two, the second branch calls the host.
        if (!statement.ifClear) return true;
        this.stayedInline = c.and(this.stayedInline, statement.condition);
        return this.follow(statement.ifSet);
      default:
        return statement.kind === 'variable' || statement.kind === 'settle';
    }
  }

  private demand(value: Value | undefined, bits: number): void {
    if (typeof value !== 'object') return;
    const known = this.demanded.get(value) ?? 0;
    bits &= value.possibleBits & ~known;
    if (bits === 0) return;
    this.demanded.set(value, known | bits);
    const { op, a, b, choice } = value;
    if (op === Op.and && typeof b === 'number') return this.demand(a, bits & b);
    if (op === Op.shiftRight && typeof b === 'number') return this.demand(a, bits << b);
    if (op === Op.shiftLeft && typeof b === 'number') return this.demand(a, bits >>> b);
    const isBitwise = op === Op.and || op === Op.or || op === Op.xor;
    for (const operand of [a, b, choice?.condition, choice?.usual]) this.demand(operand, isBitwise ? bits : -1);
  }
}

/** Sets `skipsIf` on each jump that closes an idle loop of one block. */
export function markIdleLoops(blocks: readonly Block[]): void {
  for (const block of blocks) {
    for (const goto of block.gotos) {
      if (goto.target !== block || goto.readsFlags || typeof goto.usage.states !== 'number') continue;
      const iteration = new Iteration();
      if (iteration.follow(routeTo(block.statements, goto)?.slice(0, -1) ?? []) && iteration.isRepeatable())
        goto.skipsIf = use(iteration.stayedInline);
    }
  }
}
