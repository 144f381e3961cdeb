// Translates the CPU's entry to an interrupt handler. The function runs first in a call of the dispatcher, which then
// goes straight on to the handler. There is one function for each register bank, and it serves every interrupt.
import type { Size } from '../../../generated/support/cpu-description.js';
import { ArenaOffset } from '../../memory/arena.js';
import { tableAccessStates } from '../../memory/timing.js';
import { not, type Core, type Flow } from '../core.js';
import { acceptInterrupt } from '../execute.js';
import { Slot, type CpuLayout } from '../layout.js';
import { Exit, keyOf, Local, Scratch, signatureIndex } from './abi.js';
import { guardPlain } from './data-access.js';
import { StatementEmitter } from './emit-statements.js';
import { Path } from './path.js';
import { load, store, type Statement } from './statements.js';
import { SymbolicArithmetic, type Node, type Value } from './values.js';
import { Op, Type, type WasmFunction } from './wasm.js';

/**
 * The `Core` for an interrupt entry. If the stack or the vector is not in plain memory, or an event is due during the
 * entry, the code exits with no time used. The interpreter then makes the whole entry, which stores the same bytes.
 */
class EntryCore extends SymbolicArithmetic implements Core<Node> {
  readonly nextAddress = 0;
  flow: Flow = 'next';
  accessStates = 0;
  private readonly writes = new Map<number, Value>();
  private readonly giveUp: Value;
  private target: Value = 0;
  private states: Value = 0;

  constructor(
    readonly layout: CpuLayout,
    readonly bank: number,
    private readonly path: Path,
  ) {
    super();
    this.giveUp = this.or(path.get(Slot.PC), keyOf(0, bank) | Exit.toInterpreter);
  }

  get(slot: number): Value {
    return this.writes.get(slot) ?? this.path.get(slot);
  }

  set(slot: number, value: Value): void {
    this.writes.set(slot, value);
  }

  load(address: Value, size: Size): Value {
    return load(this.path.statements, this.locate(address, size, false), ArenaOffset.window, size);
  }

  store(address: Value, size: Size, value: Value): void {
    store(this.path.statements, this.locate(address, size, true), ArenaOffset.window, size, value);
  }

  jump(target: Value, flow: Flow): void {
    this.target = this.and(target, this.layout.addressMask);
    this.flow = flow;
  }

  end(states: Value): void {
    const { path } = this;
    const total = this.add(this.states, states);
    path.exitIf(not(this, this.less(total, path.statesLeft)), this.giveUp);
    path.states = total;
    for (const [slot, value] of this.writes) path.set(slot, value);
    const yields = this.select(path.get(Slot.yield), Exit.yield, 0);
    path.exit(this.or(this.or(this.target, keyOf(0, this.bank)), yields));
  }

  setFlags(): never {
    throw new Error('an interrupt entry changes no flag');
  }

  fetch(): never {
    throw new Error('an interrupt entry has no operand');
  }

  branch(): never {
    throw new Error('an interrupt entry has no branch');
  }

  private locate(unmasked: Value, size: Size, writing: boolean): Value {
    const address = this.and(unmasked, this.layout.addressMask);
    this.accessStates += tableAccessStates(size, this.layout.description.timing.busCycle);
    const { home, states } = guardPlain(this.path, { address, size, writing }, this.giveUp);
    this.states = this.add(this.states, states);
    return home;
  }
}

/** The function has the signature of a region, and takes the interrupt's vector and level from the scratch words. */
export function translateInterruptEntry(layout: CpuLayout, bank: number): WasmFunction {
  const statements: Statement[] = [];
  const [vectorAddress, level] = [Scratch.vectorAddress, Scratch.level].map((at) => load(statements, 0, at, 4));
  const path = new Path({ states: 0, neededFlags: 0, usedFlags: 0, gotos: [] }, statements);
  acceptInterrupt(new EntryCore(layout, bank, path), vectorAddress, level);
  const out = new StatementEmitter(bank, Local.firstTemporary, () => 0);
  out.statements(statements);
  return {
    name: `interrupt/${bank}`,
    signature: signatureIndex('region'),
    locals: [[out.values.localCount, Type.i32]],
    code: out.code.op(Op.end),
  };
}
