// A path is one route through a block while it is lowered. It collects the statements, and tracks what is known at
// their end: the values of state slots, the flags, the guards that have passed, and the time.
import { Slot } from '../layout.js';
import { Scratch, slotOffset } from './abi.js';
import type { Block, BlockJump } from './blocks.js';
import { FlagState, type FlagSource } from './flag-state.js';
import type { Guard } from './guards.js';
import { FLAG_COUNT } from './lazy-flags.js';
import { load, store, when, type If, type Statement, type Usage } from './statements.js';
import { Node, STATES_LEFT, symbolic as c, use, type Value } from './values.js';

export const isFlag = (slot: number): boolean => slot < FLAG_COUNT;

/**
 * Each side exit stores the flags itself, which keeps the store off the main path. After this many exits with the same
 * flags, the main path stores them once instead, which makes smaller code.
 */
const MAX_EXITS_WITH_OWN_FLAGS = 2;

export class Path {
  /** The states since the start of the block. */
  states: Value = 0;
  /** The worst case of `states`, in which accesses and shifts of unknown length take their longest time. */
  maxStates = 0;
  instructions = 0;
  /** The guards that this path has passed, the latest first. */
  guards: Guard | undefined = undefined;
  /** How many calls to the host this path may have made. */
  hostCalls = 0;
  /** Whether the path has read a flag that was set before the block. */
  private readsFlags = false;
  private known: (Value | undefined)[] = [];
  /** The slots whose values have not been stored yet. Many are overwritten before they need to be stored. */
  private dirtySlots: number[] = [];
  private exitsSinceFlagsChanged = 0;

  constructor(
    readonly block: Pick<Block, 'states' | 'neededFlags' | 'usedFlags' | 'gotos'>,
    readonly statements: Statement[],
    private readonly flags = new FlagState(),
  ) {}

  /** Starts a copy of this path, for code that runs only if the condition is set and that does not rejoin this path. */
  forkIf(condition: Value): Path {
    const fork = new Path(this.block, when(this.statements, condition).ifSet, this.flags.copy());
    fork.states = this.states;
    fork.maxStates = this.maxStates;
    fork.instructions = this.instructions;
    fork.guards = this.guards;
    fork.hostCalls = this.hostCalls;
    fork.readsFlags = this.readsFlags;
    fork.known = this.known.slice();
    fork.dirtySlots = this.dirtySlots.slice();
    fork.exitsSinceFlagsChanged = this.exitsSinceFlagsChanged;
    return fork;
  }

  get(slot: number): Value {
    if (!isFlag(slot)) return (this.known[slot] ??= load(this.statements, 0, slotOffset(slot), 4));
    this.readsFlags ||= (this.flags.unknown & (1 << slot)) !== 0;
    this.markLiveIn(1 << slot, true);
    return this.flags.get(this.statements, slot);
  }

  setFlag(slot: number, source: FlagSource): void {
    this.flags.set(slot, source);
    this.exitsSinceFlagsChanged = 0;
  }

  /** Call it at the end of an instruction, once `states` includes the instruction. */
  set(slot: number, value: Value): void {
    // The slot holds for one instruction only. Storing the time instead saves the next instruction from clearing it.
    if (slot === Slot.deferred) return store(this.statements, 0, Scratch.enteredAt, 4, this.statesLeft);
    if (this.known[slot] === value) return;
    this.known[slot] = value;
    if (!this.dirtySlots.includes(slot)) this.dirtySlots.push(slot);
  }

  /** The states that are left at the start of the present instruction. */
  get statesLeft(): Value {
    return c.subtract(new Node(STATES_LEFT, -1), this.states);
  }

  /** Call it before emitting code that may call the host, which reads state slots and changes some. */
  beforeHostCall(): void {
    this.flushSlots();
    this.known[Slot.yield] = this.known[Slot.requestedLevel] = undefined;
    this.hostCalls++;
    // The host may change the memory map, so the earlier guards no longer hold.
    this.guards = undefined;
  }

  private flushSlots(): void {
    for (const slot of this.dirtySlots) store(this.statements, 0, slotOffset(slot), 4, this.get(slot));
    this.dirtySlots.length = 0;
  }

  /** Exits the region. If the exit comes after an instruction, `from` is that instruction's address. */
  exit(key: Value, from?: number): void {
    this.flushSlots();
    this.emitExit(this.statements, key, from);
  }

  /** Adds a side exit, which is expected to be taken seldom. */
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
      readsFlags: this.readsFlags,
      checksTime: true,
      skipsIf: 0,
      before: [],
      ifOutOfTime: [],
    };
    this.statements.push(goto);
    this.block.gotos.push(goto);
  }

  private emitExit(out: Statement[], key: Value, from: number | undefined): void {
    if (from !== undefined) store(out, 0, Scratch.exitedFrom, 4, from);
    this.markLiveIn(this.flags.unknown, false);
    this.flags.store(out, 0);
    out.push({ kind: 'exit', key: use(key), usage: this.usage() });
  }

  private usage(): Usage {
    return { states: use(this.states), instructions: this.instructions };
  }

  /** Notes which flags must be valid when the block is entered. `used` means that the block itself reads them. */
  private markLiveIn(flags: number, used: boolean): void {
    this.block.neededFlags |= flags & this.flags.unknown;
    if (used) this.block.usedFlags |= flags & this.flags.unknown;
  }
}
