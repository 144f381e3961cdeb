// The engine is the CPU's main loop inside a machine. It runs translated code where there is some, and otherwise
// interprets. It profiles what it interprets, so that the translator can compile the hot code.
import type { Undefined } from '../../generated/support/instruction.js';
import type { Arena } from '../memory/arena.js';
import type { Bus } from '../memory/bus.js';
import { CodeCache } from './code-cache.js';
import { Interpreter } from './interpreter.js';
import type { IoSpace } from './io-space.js';
import { Slot, YIELD_FOR_EVENT, type CpuLayout } from './layout.js';
import { MicroOpRunner } from './micro-ops/runner.js';
import type { Misuse } from './misuse.js';
import type { Entry, Site } from './site.js';
import { Exit, MAX_STATES, NO_FUNCTION, SINGLE_STEP } from './translator/abi.js';
import type { Timekeeper } from './translator/host.js';
import { Translator } from './translator/translator.js';

/** What the engine needs from the machine around it. */
export interface EngineHost {
  /** Sets the machine's time to the start of an instruction, `states` after the start of this run. */
  seek(states: number): void;
  /**
   * The states from the start of this run to the next event. Without `afresh`, the result may be too early if an event
   * has been put off. With it, the result is exact, but no later than the end of the machine's run.
   */
  statesToNextEvent(afresh: boolean): number;
  /** Called before an undefined instruction traps. */
  onUndefined(instruction: Undefined): void;
  /** Called after the instruction at `address`, which made the misuse, has ended. */
  onMisuse(misuse: Misuse, address: number): void;
  /** Called when a run starts at an address that has not been decoded. */
  beforeNewCode(): void;
  /** Called when the instruction at `from` has brought PC to an address that has not been decoded. */
  afterNewAddress(from: number): void;
  /** Called when a store has changed this byte of a decoded instruction. */
  onOverwrite(address: number): void;
}

/** How many states a run may continue past its soft limit. It is more than a block is likely to take. */
const MAX_OVERRUN = 1000;
/** With fewer states than this before the next event, assume that an instruction's block did not fit. */
const NEAR_EVENT_STATES = 150;

/** Runs instructions until a limit is reached, or until the machine has something to handle. */
export class Engine implements Timekeeper {
  /** The states that the last `run` or `step` took. */
  states = 0;
  /** The instructions that the last `run` or `step` completed. */
  instructions = 0;
  readonly interpreter: Interpreter;
  readonly cache: CodeCache;
  readonly translator: Translator | undefined;
  /** Runs hot code on a machine that has no translator. */
  readonly runner: MicroOpRunner | undefined;
  /** The time by which the running translated code must end, in states from the start of the run. */
  private deadline = 0;
  /** How far `deadline` may move if an event is put off. It is 0 in `run`, whose limits are fixed. */
  private maxDeadline = 0;
  /** No instruction of this run may start at or after this many states. */
  private hardLimit = 0;
  /** Whether the last run ended in translated code, so that the next will probably begin there. */
  private endedInTranslated = false;

  constructor(
    layout: CpuLayout,
    { memory }: Arena,
    private readonly slots: Int32Array,
    private readonly bus: Bus,
    io: IoSpace,
    private readonly host: EngineHost,
  ) {
    this.interpreter = new Interpreter(layout, slots, bus);
    this.cache = bus.pageCache.code = new CodeCache(layout, bus, (address) => host.onOverwrite(address));
    this.translator = this.cache.translations = memory && new Translator(layout, memory, bus, this.cache, io, this);
    if (!memory) this.runner = new MicroOpRunner(this.interpreter, bus, this.cache, this, host);
  }

  /** Whether the instruction at PC has a breakpoint. A repeating instruction stops only before its first item. */
  get atBreakpoint(): boolean {
    const { breakpoints } = this.cache;
    return breakpoints.size > 0 && breakpoints.has(this.slots[Slot.PC]) && this.interpreter.flow !== 'repeat';
  }

  /** Whether `runInterrupt` has ended before the handler's first instruction. */
  get isAtHandlerStart(): boolean {
    return this.instructions === 0 && this.slots[Slot.deferred] !== 0;
  }

  /** Makes runs end before the instruction at this address. Code at other addresses keeps its speed. */
  setBreakpoint(address: number, enabled: boolean): void {
    if (enabled) this.cache.breakpoints.add(address);
    else this.cache.breakpoints.delete(address);
    this.cache.forget(address);
  }

  /**
   * Runs at least one instruction. `states` and `instructions` are exact limits: no instruction starts once either is
   * reached. `enough` is a soft limit in states: the run ends soon after it, where translated code exits. That is
   * quicker, as the last instructions before an exact limit must run one at a time.
   */
  run(states: number, instructions: number, enough: number): void {
    this.hardLimit = Math.min(states, enough + MAX_OVERRUN);
    const { slots, cache, interpreter, translator, runner } = this;
    this.states = this.instructions = this.maxDeadline = slots[Slot.yield] = 0;
    let site = this.firstSite();
    let atBlockStart = true;
    let mustInterpret = false;
    for (;;) {
      const bank = slots[Slot.RFP];
      if (atBlockStart) translator?.consider(site, bank);
      // An instruction takes at least one state, so a limit in states also enforces the limit on instructions.
      const left = Math.min(this.hardLimit - this.states, instructions - this.instructions, MAX_STATES);
      const entry: Entry | undefined = mustInterpret || !site.regions ? undefined : this.entryAt(site, bank, left);
      let from = site.address;
      if (translator && entry) {
        translator.select(entry);
        const start = this.states;
        const exit = this.runTranslated(translator, left, NO_FUNCTION);
        // If no time has passed, the dispatcher found the block of another version of this code. Retrying would loop.
        mustInterpret = (exit & Exit.toInterpreter) !== 0 || this.states === start;
        from = translator.exitedFrom;
        atBlockStart = !mustInterpret;
      } else if (runner?.prepare(site, bank)) {
        site = runner.run(site, Math.min(this.hardLimit, enough), instructions);
        from = site.address;
      } else {
        this.interpret(site);
        // A block can start at a jump's target, and also after an instruction that cannot be translated.
        atBlockStart = interpreter.flow !== 'next' || !site.translatable;
        mustInterpret = false;
      }
      // A guard of the first instruction has failed. The run must not end before that instruction is interpreted.
      if (this.states === 0) continue;
      const next = cache.findAfter(site, slots[Slot.PC]);
      if (next === undefined || slots[Slot.misuse]) this.notifyHost(from, next);
      if (this.states >= Math.min(this.hardLimit, enough) || this.instructions >= instructions) return;
      if (slots[Slot.yield] || this.atBreakpoint) return;
      site = next ?? cache.siteAt(slots[Slot.PC]);
      if (site.hooked) return;
    }
  }

  /**
   * A shortcut for `run` after an event. It looks nothing up, and runs only translated code. Returns false if it has
   * done nothing.
   */
  resume(states: number, instructions: number): boolean {
    this.slots[Slot.yield] = 0;
    return this.endedInTranslated && this.runOnlyTranslated(states, instructions, NO_FUNCTION);
  }

  /** Like `resume`, but first enters an interrupt's handler. If it returns false, the entry must be interpreted. */
  runInterrupt(vectorAddress: number, level: number, states: number, instructions: number): boolean {
    this.slots[Slot.yield] &= ~YIELD_FOR_EVENT;
    const first = this.translator?.prepareInterrupt(vectorAddress, level) ?? NO_FUNCTION;
    return first !== NO_FUNCTION && this.runOnlyTranslated(states, instructions, first);
  }

  /** Interprets one instruction, or one item of a repeating instruction. */
  step(): Site {
    const site = this.cache.withFixedOperands(this.firstSite());
    this.states = this.instructions = 0;
    this.interpret(site);
    this.notifyHost(site.address, this.cache.findAfter(site, this.slots[Slot.PC]));
    return site;
  }

  seek(statesLeft: number): void {
    this.host.seek(this.deadline - statesLeft);
  }

  followNextEvent(spare: number, mayExtend: boolean): number | undefined {
    const extending = mayExtend && this.maxDeadline > 0;
    const event = this.host.statesToNextEvent(extending);
    const deadline = Math.min(event, extending ? this.maxDeadline : this.deadline);
    const cut = this.deadline - deadline;
    if (cut > spare) return undefined;
    this.hardLimit = Math.min(this.hardLimit, event);
    this.deadline = deadline;
    return cut;
  }

  private firstSite(): Site {
    const { cache, slots } = this;
    const known = cache.find(slots[Slot.PC]);
    if (known) return known;
    this.host.beforeNewCode();
    return cache.siteAt(slots[Slot.PC]);
  }

  /**
   * Reports what the instruction at `from` has done. This is done at once, not at the end of the run, so that the
   * reports do not depend on where a run is cut.
   */
  private notifyHost(from: number, next: Site | undefined): void {
    const { slots, host } = this;
    const misuse = slots[Slot.misuse];
    slots[Slot.misuse] = 0;
    if (!next && !slots[Slot.halted]) host.afterNewAddress(from);
    if (misuse) host.onMisuse(misuse, from);
  }

  /** The translated code to run at a site: its block if that fits in `left` states, or else its single step. */
  private entryAt(site: Site, bank: number, left: number): Entry | undefined {
    const entry = site.entryFor(bank);
    if (entry && entry.states <= left) return entry;
    const single = site.entryFor(bank | SINGLE_STEP);
    if (single || left >= NEAR_EVENT_STATES) return single;
    site.nearEventCount++;
    this.translator?.consider(site, bank | SINGLE_STEP);
    return undefined;
  }

  private runOnlyTranslated(states: number, instructions: number, first: number): boolean {
    const translator = this.translator as Translator;
    this.states = this.instructions = 0;
    this.maxDeadline = Math.min(instructions, MAX_STATES);
    this.runTranslated(translator, Math.min(states, this.maxDeadline), first);
    if (this.states === 0) return false;
    const from = translator.exitedFrom;
    if (from !== 0) this.notifyHost(from, this.cache.find(this.slots[Slot.PC]));
    return true;
  }

  /** Returns the `Exit` bits. */
  private runTranslated(translator: Translator, states: number, first: number): number {
    const { interpreter } = this;
    const start = this.states;
    this.deadline = start + states;
    const exit = translator.run(states, first);
    this.states = this.deadline - translator.statesLeft;
    this.instructions += translator.instructions;
    this.endedInTranslated = this.states > start && (translator.statesLeft <= 0 || exit === Exit.yield);
    if (this.states > start) interpreter.flow = exit & Exit.yield && this.isInRepeat(translator) ? 'repeat' : 'next';
    return exit;
  }

  /** Whether translated code has exited between two items of a repeating instruction. */
  private isInRepeat({ exitedFrom }: Translator): boolean {
    return exitedFrom === this.slots[Slot.PC] && this.cache.find(exitedFrom)?.flow === 'repeat';
  }

  private interpret(site: Site): void {
    const { interpreter, host, translator } = this;
    const { executable } = site;
    this.endedInTranslated = false;
    host.seek(this.states);
    if (executable.instruction.operation === undefined) host.onUndefined(executable.instruction);
    this.bus.accessCount = this.slots[Slot.deferred] = 0;
    this.states += interpreter.run(executable, site.nextAddress);
    if (interpreter.flow !== 'repeat') this.instructions++;
    if (translator) this.profile(translator, site);
  }

  /** Records in a site's profile what its instruction has just done. */
  private profile(translator: Translator, site: Site): void {
    const { bus, slots, interpreter } = this;
    site.executionCount++;
    translator.policy.noteInterpreted();
    // Translated code always exits at a bank switch and at a HALT, so their successors are not recorded.
    if (slots[Slot.RFP] === interpreter.bank && !slots[Slot.halted]) site.noteFlow(interpreter.flow, slots[Slot.PC]);
    for (let access = 0; access < bus.accessCount; access++) {
      const profileChanged = site.noteAccess(access, bus.addresses[access], bus.signatures[access]);
      if (profileChanged && site.regions) translator.discard(site);
    }
  }
}
