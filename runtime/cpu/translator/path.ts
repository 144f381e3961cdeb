import { ArenaOffset } from '../../machine/arena.js';
import { Cell } from '../layout.js';
import type { Block } from './blocks.js';
import type { Check } from './data-access.js';
import { FlagState, type FlagSource } from './flag-state.js';
import { FLAG_COUNT } from './flag-word.js';
import { load, store, when, type Goto, type If, type Statement, type Usage } from './statements.js';
import { use, type Value } from './values.js';

export const isFlag = (cell: number): boolean => cell < FLAG_COUNT;

const cellOffset = (cell: number): number => ArenaOffset.cells + cell * 4;

/** Flags are stored only in the ways out that need them; after this many, once for all is the smaller code. */
const MOST_EXITS_WITH_OWN_FLAGS = 2;

/** One way through a block: its statements so far, and what is known at their end. */
export class Path {
  /** Since the block began. `mostStates` is the worst case, for accesses and shifts whose time is not yet known. */
  states: Value = 0;
  mostStates = 0;
  instructions = 0;
  /** The latest check that accesses have passed. */
  checked: Check | undefined = undefined;
  private known: (Value | undefined)[] = [];
  /** Cells whose known value is not yet in memory. Many are overwritten before it has to be. */
  private unsavedCells: number[] = [];
  private exitsSinceFlagsChanged = 0;

  constructor(
    readonly block: Block,
    readonly statements: Statement[],
    private readonly flags = new FlagState(),
  ) {}

  /** A path that knows the same, for code that runs only if the condition is set, and that does not come back. */
  forkIf(condition: Value): Path {
    const fork = new Path(this.block, when(this.statements, condition).ifSet, this.flags.copy());
    fork.states = this.states;
    fork.mostStates = this.mostStates;
    fork.instructions = this.instructions;
    fork.checked = this.checked;
    fork.known = this.known.slice();
    fork.unsavedCells = this.unsavedCells.slice();
    fork.exitsSinceFlagsChanged = this.exitsSinceFlagsChanged;
    return fork;
  }

  get(cell: number): Value {
    if (!isFlag(cell)) return (this.known[cell] ??= load(this.statements, 0, cellOffset(cell), 4));
    this.need(1 << cell, true);
    return this.flags.get(this.statements, cell);
  }

  setFlag(cell: number, source: FlagSource): void {
    this.flags.set(cell, source);
    this.exitsSinceFlagsChanged = 0;
  }

  set(cell: number, value: Value): void {
    if (this.known[cell] === value) return;
    this.known[cell] = value;
    if (!this.unsavedCells.includes(cell)) this.unsavedCells.push(cell);
  }

  /** For a cell that the host may have changed. */
  forget(cell: number): void {
    this.known[cell] = undefined;
  }

  saveCells(): void {
    for (const cell of this.unsavedCells) store(this.statements, 0, cellOffset(cell), 4, this.get(cell));
    this.unsavedCells.length = 0;
  }

  /** `from` is the instruction that has just ended, if the way out is after one. */
  leave(key: Value, from?: number): void {
    this.saveCells();
    this.exit(this.statements, key, from);
  }

  /** For a way out that is seldom taken. */
  leaveIf(condition: Value, key: Value, from?: number): If {
    this.saveCells();
    if (this.exitsSinceFlagsChanged++ >= MOST_EXITS_WITH_OWN_FLAGS) {
      this.need(this.flags.neededToStore, true);
      this.flags.store(this.statements, 0);
      this.flags.unsaved = 0;
    }
    const statement = when(this.statements, condition);
    this.exit(statement.ifSet, key, from);
    return statement;
  }

  goTo(target: Block): void {
    const { flags, mostStates } = this;
    this.saveCells();
    this.need(flags.unknown, false);
    this.need(flags.neededToStore, true);
    const usage = this.usage();
    const goto: Goto = { kind: 'goto', target, usage, mostStates, flags, checksTime: true, before: [], ifLate: [] };
    this.statements.push(goto);
    this.block.gotos.push(goto);
  }

  private exit(out: Statement[], key: Value, from: number | undefined): void {
    if (from !== undefined) store(out, 0, cellOffset(Cell.exitedFrom), 4, from);
    this.need(this.flags.unknown, false);
    this.flags.store(out, 0);
    out.push({ kind: 'exit', key: use(key), usage: this.usage() });
  }

  private usage(): Usage {
    return { states: use(this.states), instructions: this.instructions };
  }

  /** Notes which flags must be right when the block is entered. */
  private need(flags: number, used: boolean): void {
    this.block.neededFlags |= flags & this.flags.unknown;
    if (used) this.block.usedFlags |= flags & this.flags.unknown;
  }
}
