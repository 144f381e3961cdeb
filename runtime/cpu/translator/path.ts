import { ArenaOffset } from '../../memory/arena.js';
import { Slot } from '../layout.js';
import type { Block, BlockJump } from './blocks.js';
import { FlagState, type FlagSource } from './flag-state.js';
import { FLAG_COUNT } from './lazy-flags.js';
import type { Guard } from './guards.js';
import { load, store, when, type If, type Statement, type Usage } from './statements.js';
import { use, type Value } from './values.js';

export const isFlag = (slot: number): boolean => slot < FLAG_COUNT;

const slotOffset = (slot: number): number => ArenaOffset.slots + slot * 4;

/** Flags are stored only in the ways out that need them; after this many, once for all is the smaller code. */
const MAX_EXITS_WITH_OWN_FLAGS = 2;

/** One way through a block: its statements so far, and what is known at their end. */
export class Path {
  /** Since the block began. `mostStates` is the worst case, for accesses and shifts whose time is not yet known. */
  states: Value = 0;
  maxStates = 0;
  instructions = 0;
  /** The latest check that accesses have passed. */
  guards: Guard | undefined = undefined;
  private known: (Value | undefined)[] = [];
  /** Slots whose known value is not yet in memory. Many are overwritten before it has to be. */
  private dirtySlots: number[] = [];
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
    fork.maxStates = this.maxStates;
    fork.instructions = this.instructions;
    fork.guards = this.guards;
    fork.known = this.known.slice();
    fork.dirtySlots = this.dirtySlots.slice();
    fork.exitsSinceFlagsChanged = this.exitsSinceFlagsChanged;
    return fork;
  }

  get(slot: number): Value {
    if (!isFlag(slot)) return (this.known[slot] ??= load(this.statements, 0, slotOffset(slot), 4));
    this.markLiveIn(1 << slot, true);
    return this.flags.get(this.statements, slot);
  }

  setFlag(slot: number, source: FlagSource): void {
    this.flags.set(slot, source);
    this.exitsSinceFlagsChanged = 0;
  }

  set(slot: number, value: Value): void {
    if (this.known[slot] === value) return;
    this.known[slot] = value;
    if (!this.dirtySlots.includes(slot)) this.dirtySlots.push(slot);
  }

  /** For a slot that the host may have changed. */
  forget(slot: number): void {
    this.known[slot] = undefined;
  }

  flushSlots(): void {
    for (const slot of this.dirtySlots) store(this.statements, 0, slotOffset(slot), 4, this.get(slot));
    this.dirtySlots.length = 0;
  }

  /** `from` is the instruction that has just ended, if the way out is after one. */
  exit(key: Value, from?: number): void {
    this.flushSlots();
    this.emitExit(this.statements, key, from);
  }

  /** For a way out that is seldom taken. */
  exitIf(condition: Value, key: Value, from?: number): If {
    this.flushSlots();
    if (this.exitsSinceFlagsChanged++ >= MAX_EXITS_WITH_OWN_FLAGS) {
      this.markLiveIn(this.flags.neededToStore, true);
      this.flags.store(this.statements, 0);
      this.flags.dirty = 0;
    }
    const statement = when(this.statements, condition);
    this.emitExit(statement.ifSet, key, from);
    return statement;
  }

  goTo(target: Block): void {
    const { flags, maxStates } = this;
    this.flushSlots();
    this.markLiveIn(flags.unknown, false);
    this.markLiveIn(flags.neededToStore, true);
    const usage = this.usage();
    const goto: BlockJump = {
      kind: 'goto',
      target,
      usage,
      maxStates,
      flags,
      checksTime: true,
      before: [],
      ifOutOfTime: [],
    };
    this.statements.push(goto);
    this.block.gotos.push(goto);
  }

  private emitExit(out: Statement[], key: Value, from: number | undefined): void {
    if (from !== undefined) store(out, 0, slotOffset(Slot.exitedFrom), 4, from);
    this.markLiveIn(this.flags.unknown, false);
    this.flags.store(out, 0);
    out.push({ kind: 'exit', key: use(key), usage: this.usage() });
  }

  private usage(): Usage {
    return { states: use(this.states), instructions: this.instructions };
  }

  /** Notes which flags must be right when the block is entered. */
  private markLiveIn(flags: number, used: boolean): void {
    this.block.neededFlags |= flags & this.flags.unknown;
    if (used) this.block.usedFlags |= flags & this.flags.unknown;
  }
}
