// The translator's implementation of `Core`. Running an operation on it computes nothing, but adds the instruction's
// statements to a path through a block.
import type { Size } from '../../../generated/support/cpu-description.js';
import { ArenaOffset } from '../../memory/arena.js';
import { isAligned, MAX_BYTE_STATES, statesOf } from '../../memory/attributes.js';
import type { Bus } from '../../memory/bus.js';
import { byteStates, tableAccessStates } from '../../memory/timing.js';
import { maskFor, type Core, type FlagFormula, type FlagRules, type Flow, type Successors } from '../core.js';
import { isComputed } from '../flag-formulas.js';
import type { IoSpace, ResolvedRegister } from '../io-space.js';
import { Slot, type CpuLayout } from '../layout.js';
import { UNSEEN, type Site } from '../site.js';
import type { Assumptions } from './assumptions.js';
import { keyOf, Exit } from './abi.js';
import { genericAccess, guardAddress, guardRange, guardSignature, type Location } from './data-access.js';
import { valueOf, type FlagSource } from './flag-state.js';
import { LazyFlags } from './lazy-flags.js';
import { isFlag, type Path } from './path.js';
import { readRegister, writeRegister } from './register-access.js';
import { load, store } from './statements.js';
import { possibleBitsOf, SymbolicArithmetic, type Node, type Value } from './values.js';

/** The effects of one path through an instruction. A conditional instruction has two outcomes. */
export class Outcome {
  flow: Flow = 'next';
  /** The new register bank, if the instruction sets one. */
  bank: Value | undefined = undefined;
  /** Not 0 if the engine must yield after the instruction. It is complete once the instruction has ended. */
  yields: Value = 0;
  /** The pointer that a guard has found to hold the address in the site's profile. */
  guardedPointer: Value | undefined = undefined;
  /**
   * The pending writes, as pairs of slot and value. They are applied to the path only when the instruction ends, so
   * that a failed guard exits with the state from before the instruction.
   */
  writes: FlagSource[] = [];
  accesses = 0;
  accessStates = 0;
  lastRead: Value | undefined = undefined;
  states: Value = 0;
  maxStates = 0;

  constructor(
    readonly path: Path,
    public target: Value,
    /** The path's `hostCalls` before the instruction. */
    readonly earlierHostCalls: number,
  ) {}

  /** `flow` and `bank` are not copied, because an instruction branches before it jumps or sets the bank. */
  forkIf(condition: Value): Outcome {
    const fork = new Outcome(this.path.forkIf(condition), this.target, this.earlierHostCalls);
    fork.yields = this.yields;
    fork.writes = this.writes.slice();
    fork.accesses = this.accesses;
    fork.accessStates = this.accessStates;
    fork.states = this.states;
    fork.maxStates = this.maxStates;
    return fork;
  }
}

/** One byte of an access to I/O registers, by the instruction at `pc`. */
interface RegisterByte extends ResolvedRegister {
  readonly address: number;
  readonly pc: number;
}

export class EmittingCore extends SymbolicArithmetic implements Core<Node> {
  private site!: Site;
  private outcome!: Outcome;
  private outcomes: Outcome[] = [];

  constructor(
    readonly layout: CpuLayout,
    readonly bank: number,
    private readonly assumptions: Assumptions,
    private readonly bus: Bus,
    private readonly io: IoSpace,
  ) {
    super();
  }

  /** Adds a site's instruction to a path, and returns the instruction's outcomes. */
  lower(site: Site, path: Path): Outcome[] {
    this.site = site;
    this.outcomes = [];
    this.outcome = new Outcome(path, site.nextAddress, path.hostCalls);
    site.executable.execute(this);
    return this.outcomes;
  }

  get nextAddress(): number {
    return this.site.nextAddress;
  }

  get flow(): Flow {
    return this.outcome.flow;
  }

  get accessStates(): number {
    return this.outcome.accessStates;
  }

  get(slot: number): Value {
    const { writes, path, yields } = this.outcome;
    // The code exits after any instruction that yields, so the slot is 0 when an instruction starts.
    if (slot === Slot.yield) return yields;
    for (let index = writes.length - 2; index >= 0; index -= 2) {
      if (writes[index] === slot) return valueOf(writes[index + 1], slot);
    }
    return path.get(slot);
  }

  set(slot: number, value: Value): void {
    if (slot === Slot.RFP) this.outcome.bank = value;
    if (slot === Slot.yield) this.outcome.yields = value;
    else this.outcome.writes.push(slot, value);
  }

  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: Value, b: Value, carry: Value): void {
    // Lazy flags store two operands but no carry, so with a carry the flags are computed now.
    if (carry !== 0) return formula.apply(this, rules, size, a, b, carry);
    const lazy = new LazyFlags(formula, size, a, b);
    for (const name of formula.outputs) if (isComputed(rules[name])) this.outcome.writes.push(Slot[name], lazy);
  }

  fetch(address: number, size: number): Value {
    const word = load(this.outcome.path.statements, 0, ArenaOffset.window + address, 4);
    return this.and(word, maskFor(size as Size));
  }

  load(address: Value, size: Size): Value {
    const { outcome } = this;
    const location = this.locate((outcome.lastRead = address), size, false);
    if (location) return load(outcome.path.statements, location.address, location.offset, size);
    const registers = this.resolve(address, size);
    if (!registers) return this.genericAccess(address, size, false, 0, 0);
    return registers.reduce((value: Value, { read, ...access }, index) => {
      return this.or(value, this.shiftLeft(readRegister(outcome.path, access, read), index * 8));
    }, 0);
  }

  store(address: Value, size: Size, value: Value): void {
    const { path, lastRead } = this.outcome;
    const location = this.locate(address, size, true);
    if (location) return store(path.statements, location.address, location.offset, size, value);
    const modifying = lastRead === undefined ? 0 : this.equal(this.maskAddress(lastRead), this.maskAddress(address));
    const registers = this.resolve(address, size);
    if (!registers) return void this.genericAccess(address, size, true, value, modifying);
    for (const [index, { write, ...access }] of registers.entries())
      writeRegister(path, access, write, this.and(this.shiftRight(value, index * 8), 0xff), modifying);
  }

  jump(target: Value, flow: Flow): void {
    this.outcome.target = this.maskAddress(target);
    this.outcome.flow = flow;
  }

  branch(condition: Value, successors: Successors): void {
    if (typeof condition === 'number') return condition !== 0 ? successors.taken(this) : successors.notTaken(this);
    const before = this.outcome;
    this.outcome = before.forkIf(condition);
    successors.taken(this);
    this.outcome = before;
    successors.notTaken(this);
  }

  end(states: Value): void {
    const { outcome } = this;
    const { path, writes } = outcome;
    path.states = this.add(this.add(path.states, outcome.states), states);
    for (let index = 0; index < writes.length; index += 2) {
      const slot = writes[index] as number;
      if (isFlag(slot)) path.setFlag(slot, writes[index + 1]);
      else path.set(slot, writes[index + 1] as Value);
    }
    if (path.hostCalls > outcome.earlierHostCalls) outcome.yields = this.or(outcome.yields, path.get(Slot.yield));
    path.maxStates += outcome.maxStates + possibleBitsOf(states);
    path.block.states = Math.max(path.block.states, path.maxStates);
    if (outcome.flow !== 'repeat') path.instructions++;
    this.outcomes.push(outcome);
  }

  private maskAddress(address: Value): Value {
    return this.and(address, this.layout.addressMask);
  }

  /**
   * Counts an access. If the profile says that it is to plain memory, emits its guard and returns its location. Returns
   * undefined for any other access.
   */
  private locate(unmasked: Value, size: Size, writing: boolean): Location | undefined {
    const { outcome, site, assumptions } = this;
    const signature = site.signatureOf(outcome.accesses++);
    outcome.accessStates += tableAccessStates(size, this.layout.description.timing.busCycle);
    // A generic access may have a side effect, which a guard that fails later could not undo. So if one access of an
    // instruction is generic, all of them are.
    if (site.hasPolymorphicAccess) return undefined;

    const key = keyOf(site.address, this.bank);
    if (signature === UNSEEN) {
      outcome.path.exit(key | Exit.toInterpreter);
      return { address: 0, offset: ArenaOffset.window };
    }
    this.charge(statesOf(signature));

    const span = typeof unmasked !== 'number' && assumptions.spanOf(site, size);
    if (span && isAligned(signature, size, span.attributes)) {
      return guardRange(outcome.path, { address: unmasked, size, writing }, span, key);
    }
    const address = this.maskAddress(unmasked);
    if (typeof address !== 'number' || !assumptions.assumeSignature(address, size, writing, signature)) {
      guardSignature(outcome.path, { address, size, writing }, signature, key);
    }
    return { address, offset: ArenaOffset.window };
  }

  /**
   * If an access is to I/O registers at a known address, counts its time and returns each byte's register. An access
   * through a pointer that has always had the same value gets a guard.
   */
  private resolve(unmasked: Value, size: Size): RegisterByte[] | undefined {
    const { outcome, site } = this;
    const address = this.maskAddress(unmasked);
    const needsGuard = typeof address !== 'number' && address !== outcome.guardedPointer;
    // A guard must come before the instruction's first access, which may have a side effect.
    if (needsGuard && (outcome.accesses > 1 || site.minAddress !== site.maxAddress)) return undefined;
    const first = typeof address === 'number' ? address : site.minAddress;
    const bytes: RegisterByte[] = [];
    for (let at = first; at < first + size; at++) {
      const register = this.io.resolve(at);
      if (!register) return undefined;
      bytes.push({ ...register, address: at, pc: site.address });
    }
    if (needsGuard)
      guardAddress(outcome.path, (outcome.guardedPointer = address), first, keyOf(site.address, this.bank));
    const { busCycle } = this.layout.description.timing;
    for (const { address: at } of bytes) this.charge(byteStates(this.bus.timingAt(at), at, at === first, busCycle));
    return bytes;
  }

  private genericAccess(address: Value, size: Size, writing: boolean, written: Value, modifying: Value): Value {
    const access = { address: this.maskAddress(address), size, writing };
    const { value, states } = genericAccess(
      this.outcome.path,
      access,
      this.site.address,
      written,
      modifying,
      this.bus.pageCache.hasBankedPages,
    );
    // If the access takes longer than this maximum, the host makes the code yield.
    this.charge(states, MAX_BYTE_STATES * size);
    return value;
  }

  private charge(states: Value, maxStates = possibleBitsOf(states)): void {
    this.outcome.states = this.add(this.outcome.states, states);
    this.outcome.maxStates += maxStates;
  }
}
