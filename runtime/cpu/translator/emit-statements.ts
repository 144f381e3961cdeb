// Writes the statements of the intermediate representation (`statements.ts`) as WebAssembly.
import { ArenaOffset } from '../../memory/arena.js';
import type { RareResult } from '../core.js';
import { COUNT_BITS, Scratch, importIndex, keyOf, Local } from './abi.js';
import { ValueEmitter } from './emit-values.js';
import { FLAG_COUNT } from './lazy-flags.js';
import type { GenericAccess, Goto, JumpTarget, Statement, Usage } from './statements.js';
import type { Value } from './values.js';
import { Code, LOAD, Op, STORE, Type } from './wasm.js';

/** One state, in the units of the meter. */
const ONE_STATE = 2 ** COUNT_BITS;

/** Emits code that materialises the lazy flags, if any of `flags` is lazy. */
export function emitSettle(code: Code, flags: number): void {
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
        return this.close();
      case 'settle':
        return emitSettle(code, statement.flags);
      case 'access':
        return this.access(statement);
      case 'exit':
        this.meterAfter(statement.usage);
        values.push(statement.key);
        code.op(Op.return);
        return;
      case 'goto':
        return this.goto(statement);
    }
  }

  private goto({ target, usage, checksTime, before, ifOutOfTime }: Goto): void {
    const { code } = this;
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

  private access(access: GenericAccess): void {
    const { code, values } = this;
    const { address, size, read, write } = access;
    const statesLocal = values.hold(access.states);
    const readLocal = read && values.hold(read);

    values.push(access.isPlain);
    this.open(Op.if);
    const scope = values.enterScope();
    values.push(address);
    if (write) values.push(write.value);
    code.access((write ? STORE : LOAD)[size], ArenaOffset.window);
    if (readLocal !== undefined) code.opWith(Op.localSet, readLocal);
    values.push(access.plainStates);
    code.opWith(Op.localSet, statesLocal);
    values.leaveScope(scope);

    code.op(Op.else);
    values.push(address);
    code.constant(size);
    this.statesLeftAfter(access.statesBefore);
    code.constant(access.pc);
    if (write) for (const argument of [write.value, write.modifying]) values.push(argument);
    code.opWith(Op.call, importIndex(write ? 'write' : 'read'));
    if (readLocal !== undefined) code.opWith(Op.localSet, readLocal);
    code.constant(0).access(Op.load32, Scratch.accessStates).opWith(Op.localSet, statesLocal);
    values.leaveScope(scope);
    this.close();
  }

  private statesLeftAfter(states: Value): void {
    this.code.opWith(Op.localGet, Local.meter).constant64(COUNT_BITS).op(Op.shiftRight64).op(Op.wrap64);
    this.values.push(states);
    this.code.op(Op.subtract);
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
