import type { Size } from '../../../generated/support/cpu-description.js';
import { ArenaOffset } from '../../memory/arena.js';
import { isAligned, MAX_BYTE_STATES, statesOf } from '../../memory/attributes.js';
import { tableAccessStates } from '../../memory/timing.js';
import { maskFor, type Core, type FlagFormula, type FlagRules, type Flow, type Ways } from '../core.js';
import { isComputed } from '../flag-formulas.js';
import { Slot, type CpuLayout } from '../layout.js';
import { UNSEEN, type Site } from '../site.js';
import type { Assumptions } from './assumptions.js';
import { keyOf, Leave } from './convention.js';
import { accessAnything, expectInSpan, expectSignature, type Location } from './data-access.js';
import { valueOf, type FlagSource } from './flag-state.js';
import { PutOff } from './flag-word.js';
import { isFlag, type Path } from './path.js';
import { load, store, type GeneralAccess } from './statements.js';
import { GIVEN, Node, onesOf, SymbolicArithmetic, use, type Value } from './values.js';

/** One way through an instruction. */
export class Outcome {
  flow: Flow = 'next';
  /** The new register bank, if it set one. */
  bank: Value | undefined = undefined;
  /** Whether the machine may want a look before the next instruction. */
  mayYield = false;
  /** Slot and value in turn. They reach the path only at the end, so that it can be left before the instruction. */
  writes: FlagSource[] = [];
  accesses = 0;
  accessStates = 0;
  lastRead: Value | undefined = undefined;
  states: Value = 0;
  mostStates = 0;

  constructor(
    readonly path: Path,
    public target: Value,
  ) {}

  /** An instruction branches before it jumps, or sets the bank. */
  forkIf(condition: Value): Outcome {
    const fork = new Outcome(this.path.forkIf(condition), this.target);
    fork.mayYield = this.mayYield;
    fork.writes = this.writes.slice();
    fork.accesses = this.accesses;
    fork.accessStates = this.accessStates;
    fork.states = this.states;
    fork.mostStates = this.mostStates;
    return fork;
  }
}

/** The core that emits: running an instruction on it adds that instruction's statements to a path. */
export class EmittingCore extends SymbolicArithmetic implements Core<Node> {
  private site!: Site;
  private now!: Outcome;
  private outcomes: Outcome[] = [];

  constructor(
    readonly layout: CpuLayout,
    readonly bank: number,
    private readonly assumptions: Assumptions,
  ) {
    super();
  }

  lower(site: Site, path: Path): Outcome[] {
    this.site = site;
    this.outcomes = [];
    this.now = new Outcome(path, site.nextAddress);
    site.executable.execute(this);
    return this.outcomes;
  }

  get nextAddress(): number {
    return this.site.nextAddress;
  }

  get flow(): Flow {
    return this.now.flow;
  }

  get accessStates(): number {
    return this.now.accessStates;
  }

  get(slot: number): Value {
    const { writes, path } = this.now;
    for (let index = writes.length - 2; index >= 0; index -= 2) {
      if (writes[index] === slot) return valueOf(writes[index + 1], slot);
    }
    return path.get(slot);
  }

  set(slot: number, value: Value): void {
    if (slot === Slot.RFP) this.now.bank = value;
    if (slot === Slot.yield) this.now.mayYield = true;
    this.now.writes.push(slot, value);
  }

  setFlags(formula: FlagFormula, rules: FlagRules, size: Size, a: Value, b: Value, carry: Value): void {
    // There is no room to keep a carry for later.
    if (carry !== 0) return formula.apply(this, rules, size, a, b, carry);
    const putOff = new PutOff(formula, size, a, b);
    for (const name of formula.gives) if (isComputed(rules[name])) this.now.writes.push(Slot[name], putOff);
  }

  load(address: Value, size: Size): Value {
    const { now } = this;
    const location = this.locate((now.lastRead = address), size, false);
    if (location) return load(now.path.statements, location.address, location.offset, size);
    const read = new Node(GIVEN, maskFor(size));
    this.accessAnything(address, size, read, undefined);
    return read;
  }

  store(address: Value, size: Size, value: Value): void {
    const { path, lastRead } = this.now;
    const location = this.locate(address, size, true);
    if (location) return store(path.statements, location.address, location.offset, size, value);
    const modifying = lastRead === undefined ? 0 : this.equal(this.onBus(lastRead), this.onBus(address));
    this.accessAnything(address, size, undefined, { value: use(use(value)), modifying: use(modifying) });
  }

  jump(target: Value, flow: Flow): void {
    this.now.target = this.onBus(target);
    this.now.flow = flow;
  }

  branch(condition: Value, ways: Ways): void {
    if (typeof condition === 'number') return condition !== 0 ? ways.taken(this) : ways.notTaken(this);
    const before = this.now;
    this.now = before.forkIf(condition);
    ways.taken(this);
    this.now = before;
    ways.notTaken(this);
  }

  end(states: Value): void {
    const { now } = this;
    const { path, writes } = now;
    for (let index = 0; index < writes.length; index += 2) {
      const slot = writes[index] as number;
      if (isFlag(slot)) path.setFlag(slot, writes[index + 1]);
      else path.set(slot, writes[index + 1] as Value);
    }
    path.states = this.add(this.add(path.states, now.states), states);
    path.mostStates += now.mostStates + onesOf(states);
    path.block.states = Math.max(path.block.states, path.mostStates);
    if (now.flow !== 'repeat') path.instructions++;
    this.outcomes.push(now);
  }

  private onBus(address: Value): Value {
    return this.and(address, this.layout.addressMask);
  }

  /** Counts the access, and if it can be made as the interpreter saw it, emits the check for that. */
  private locate(unmasked: Value, size: Size, writing: boolean): Location | undefined {
    const { now, site, assumptions } = this;
    const signature = site.signatureOf(now.accesses++);
    now.accessStates += tableAccessStates(size, this.layout.description.timing.busCycle);
    // An access that may have had a side effect cannot be taken back, so it is all of them or none.
    if (site.hasVariedAccess) return undefined;

    const key = keyOf(site.address, this.bank);
    if (signature === UNSEEN) {
      now.path.leave(key | Leave.toInterpreter);
      return { address: 0, offset: ArenaOffset.window };
    }
    now.states = this.add(now.states, statesOf(signature));
    now.mostStates += statesOf(signature);

    const span = typeof unmasked !== 'number' && assumptions.spanOf(site, size);
    if (span && isAligned(signature, size, span.attributes)) {
      return expectInSpan(now.path, { address: unmasked, size, writing }, span, key);
    }
    const address = this.onBus(unmasked);
    if (typeof address !== 'number' || !assumptions.fix(address, size, writing, signature)) {
      expectSignature(now.path, { address, size, writing }, signature, key);
    }
    return { address, offset: ArenaOffset.window };
  }

  private accessAnything(address: Value, size: Size, read: GeneralAccess['read'], write: GeneralAccess['write']): void {
    const { now } = this;
    const access = { address: this.onBus(address), size, writing: write !== undefined };
    now.states = this.add(now.states, accessAnything(now.path, access, { read, write, pc: this.site.address }));
    // The host yields after an access that is slower than this.
    now.mostStates += MAX_BYTE_STATES * size;
    now.mayYield = true;
  }
}
