// Writes the statements of the intermediate representation (`statements.ts`) as WebAssembly.
import type { RareResult } from '../core.js';
import { COUNT_BITS, Scratch, importIndex, keyOf, Local } from './abi.js';
import { emitStatesLeft, ValueEmitter } from './emit-values.js';
import { FLAG_COUNT } from './lazy-flags.js';
import type { Goto, JumpTarget, Statement, Usage } from './statements.js';
import { Code, LOAD, Op, STORE, Type } from './wasm.js';

/** One state, in the units of the meter. */
const ONE_STATE = 2 ** COUNT_BITS;

/** Emits code that materialises the lazy flags, if any of `flags` is lazy. */
function emitSettle(code: Code, flags: number): void {
  code.constant(0).access(Op.load32, Scratch.flags);
  code.constant(flags << FLAG_COUNT).op(Op.and);
  code.op(Op.if).op(Type.none).opWith(Op.call, importIndex('settle')).op(Op.end);
}

/** Builds the code of one function. */
export class StatementEmitter {
  readonly code = new Code();
  readonly values: ValueEmitter;
  /** The block that a `br` jumps to at each level of nesting, outermost first. */
  private readonly targets: (JumpTarget | undefined)[] = [];

  constructor(
    private readonly bank: number,
    firstTemporary: number,
    rareIndex: (rare: RareResult) => number,
  ) {
    this.values = new ValueEmitter(this.code, firstTemporary, rareIndex);
  }

  open(op: number, target?: JumpTarget): void {
    this.code.op(op).op(Type.none);
    this.targets.push(target);
  }

  close(): void {
    this.code.op(Op.end);
    this.targets.pop();
  }

  depthOf(target: JumpTarget): number {
    return this.targets.length - 1 - this.targets.lastIndexOf(target);
  }

  statements(statements: readonly Statement[]): void {
    const scope = this.values.enterScope();
    for (const statement of statements) this.statement(statement);
    this.values.leaveScope(scope);
  }

  private statement(statement: Statement): void {
    const { code, values } = this;
    switch (statement.kind) {
      case 'load':
        if (statement.result.uses === 0) return;
        values.push(statement.address);
        code.access(LOAD[statement.size], statement.offset).opWith(Op.localSet, values.hold(statement.result));
        return;
      case 'store':
        values.push(statement.address);
        values.push(statement.value);
        code.access(STORE[statement.size], statement.offset);
        return;
      case 'if':
        values.push(statement.condition);
        this.open(Op.if);
        this.statements(statement.ifSet);
        if (statement.ifClear) {
          code.op(Op.else);
          this.statements(statement.ifClear);
        }
        return this.close();
      case 'settle':
        return emitSettle(code, statement.flags);
      case 'variable':
        return void values.hold(statement.result);
      case 'assign':
        values.push(statement.value);
        return void code.opWith(Op.localSet, statement.result.local);
      case 'call':
        for (const operand of statement.operands) values.push(operand);
        return void code
          .opWith(Op.call, importIndex(statement.name))
          .opWith(Op.localSet, values.hold(statement.result));
      case 'cut':
        this.meterAfter({ states: statement.states, instructions: 0 });
        return void code.opWith(Op.localSet, Local.meter);
      case 'exit':
        this.meterAfter(statement.usage);
        values.push(statement.key);
        code.op(Op.return);
        return;
      case 'goto':
        return this.goto(statement);
    }
  }

  private goto(goto: Goto): void {
    const { code } = this;
    const { target, usage, checksTime, before, ifOutOfTime } = goto;
    if (goto.skipsIf !== 0) this.skipIterations(goto);
    this.statements(before);
    // Clear the label, or the loop's entry switch would branch again to the block by which the region was entered.
    if (target.body?.length) code.constant(0).opWith(Op.localSet, Local.label);
    this.meterAfter(usage);
    if (!checksTime) return void code.opWith(Op.localSet, Local.meter).opWith(Op.br, this.depthOf(target));
    code.opWith(Op.localTee, Local.meter).constant64(target.states * ONE_STATE);
    code.op(Op.greaterOrEqual64).opWith(Op.brIf, this.depthOf(target));
    this.statements(ifOutOfTime);
    code.opWith(Op.localGet, Local.meter);
    code.constant(keyOf(target.address, this.bank)).op(Op.return);
  }

  /** Counts the iterations of an idle loop on the meter. It leaves time for a last one to run, which sets the flags. */
  private skipIterations({ target, usage, skipsIf }: Goto): void {
    const { code, values } = this;
    const states = usage.states as number;
    values.push(skipsIf);
    emitStatesLeft(code)
      .constant(target.states + 2 * states)
      .op(Op.greaterOrEqual)
      .op(Op.and);
    this.open(Op.if);
    code.opWith(Op.localGet, Local.meter);
    emitStatesLeft(code)
      .constant(target.states + states)
      .op(Op.subtract)
      .constant(states)
      .op(Op.divide);
    code
      .op(Op.extendTo64)
      .constant64(usage.instructions - states * ONE_STATE)
      .op(Op.multiply64);
    code.op(Op.add64).opWith(Op.localSet, Local.meter);
    this.close();
  }

  private meterAfter({ states, instructions }: Usage): void {
    const { code } = this;
    const fixed = instructions - (typeof states === 'number' ? states : 0) * ONE_STATE;
    code.opWith(Op.localGet, Local.meter);
    if (fixed !== 0) code.constant64(fixed).op(Op.add64);
    if (typeof states === 'number') return;
    this.values.push(states);
    code.op(Op.extendTo64).constant64(COUNT_BITS).op(Op.shiftLeft64).op(Op.subtract64);
  }
}
