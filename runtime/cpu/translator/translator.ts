// The translator is a JIT compiler of basic blocks. It compiles hot code to WebAssembly, one function for each region,
// which is a group of connected blocks. The code is specialised on the interpreter's profile, and guards exit to the
// interpreter when the program does something else.
//
// The passes are discover.ts, blocks.ts, lower.ts, link.ts, idle-loops.ts and emit-region.ts. See docs/translator.md.
import type { Bus } from '../../memory/bus.js';
import type { CodeCache, SiteFinder, TranslationListener } from '../code-cache.js';
import type { IoSpace } from '../io-space.js';
import { Slot, type CpuLayout } from '../layout.js';
import type { Entry, Region, Site } from '../site.js';
import { Assumptions } from './assumptions.js';
import { tableKeyOf } from './banked-pages.js';
import { formBlocks } from './blocks.js';
import { Scratch, Exit, NO_FUNCTION, SINGLE_STEP } from './abi.js';
import { discoverRegion, discoverSingleSteps } from './discover.js';
import { Dispatcher } from './dispatcher.js';
import { emitRegion } from './emit-region.js';
import { EmittingCore } from './emitting-core.js';
import { Host, type Timekeeper } from './host.js';
import { markIdleLoops } from './idle-loops.js';
import { translateInterruptEntry } from './interrupt-entry.js';
import { linkBlocks } from './link.js';
import { lowerBlocks } from './lower.js';
import { Policy } from './policy.js';
import { Regions } from './regions.js';
import type { WasmFunction } from './wasm.js';

const MAX_REGIONS_PER_MODULE = 32;

/** The entry to a handler is translated after this many interrupts. */
const HOT_INTERRUPTS = 64;

/** All translated code is flushed when its weight, which is about its number of instructions, passes this limit. */
const MAX_WEIGHT = 400_000;

export class Translator implements TranslationListener {
  /** The states that the last `run` did not use. */
  statesLeft = 0;
  /** The instructions that the last `run` completed. */
  instructions = 0;
  /** The address of the last instruction of the last `run`, or 0 if the run ended at translated code. */
  exitedFrom = 0;
  readonly policy = new Policy();
  readonly regions = new Regions();
  /** The hot sites that wait for the next batch, by dispatch key. */
  private readonly queue = new Map<number, [root: Site, bankKey: number]>();
  /** For each register bank, the dispatcher's index of the function that enters a handler. */
  private readonly interruptEntries: Int32Array;
  private interruptCount = 0;
  private readonly assumptions: Assumptions;
  private readonly words: Int32Array;
  private readonly host: Host;
  /** Undefined until the first batch. Null if the JavaScript host does not allow generated code. */
  private dispatcher: Dispatcher | null | undefined = undefined;

  constructor(
    private readonly layout: CpuLayout,
    private readonly memory: WebAssembly.Memory,
    private readonly bus: Bus,
    private readonly cache: CodeCache,
    private readonly io: IoSpace,
    time: Timekeeper,
  ) {
    this.words = new Int32Array(memory.buffer);
    this.interruptEntries = new Int32Array(layout.description.banks).fill(NO_FUNCTION);
    this.host = new Host(this.words, bus, io, time);
    this.assumptions = new Assumptions(bus);
  }

  /**
   * Runs translated code from PC for at most `states`, and returns the `Exit` bits. It does nothing if there is no such
   * code. Call it only once there is an entry.
   * @param first What `prepareInterrupt` has returned, to begin by entering a handler.
   */
  run(states: number, first: number = NO_FUNCTION): number {
    const { words } = this;
    const exit = (this.dispatcher as Dispatcher).run(states, first);
    this.statesLeft = words[Scratch.statesLeft / 4];
    this.instructions = words[Scratch.instructions / 4];
    this.exitedFrom = words[Scratch.exitedFrom / 4];
    this.host.endRun();
    if (exit & Exit.rangeGuardFailed) this.deoptimise(words[Slot.PC]);
    return exit;
  }

  /** Makes the next `run` find this entry. Another key, or another instruction at its address, may have its bucket. */
  select(entry: Entry): void {
    (this.dispatcher as Dispatcher).link(entry);
  }

  /** Returns the function that enters this interrupt's handler, or `NO_FUNCTION` while interrupts are not hot. */
  prepareInterrupt(vectorAddress: number, level: number): number {
    const { words, dispatcher, interruptEntries } = this;
    const bank = words[Slot.RFP];
    words[Scratch.vectorAddress / 4] = vectorAddress;
    words[Scratch.level / 4] = level;
    if (
      interruptEntries[bank] === NO_FUNCTION &&
      dispatcher &&
      (++this.interruptCount >= HOT_INTERRUPTS || this.policy.eager)
    )
      interruptEntries[bank] = dispatcher.add(translateInterruptEntry(this.layout, bank));
    return interruptEntries[bank];
  }

  /**
   * Queues a site for translation if it is hot. The engine calls this where a block could start: after a jump, after
   * translated code, or just before an event.
   */
  consider(site: Site, bankKey: number): void {
    const { policy, queue } = this;
    if (!policy.isHot(site, bankKey) || !site.translatable || site.entryFor(bankKey) || this.dispatcher === null)
      return;
    const key = tableKeyOf(site, bankKey);
    if (queue.size === 0) policy.noteBatchBegun();
    if (queue.has(key) || queue.size < MAX_REGIONS_PER_MODULE) queue.set(key, [site, bankKey]);
    if (policy.isBatchDue(queue.size >= MAX_REGIONS_PER_MODULE)) this.translateQueue();
  }

  discard(site?: Site): void {
    for (const region of [...(site ? (site.regions ?? []) : this.regions.all)]) {
      const { weight } = this.regions;
      this.regions.remove(region, this.dispatcher as Dispatcher);
      this.policy.noteDiscarded(weight - this.regions.weight);
    }
    if (!site) this.assumptions.clear();
    this.words[Slot.yield] = 1;
  }

  noteCode(home: number, length: number): void {
    // Translated code may store to these bytes without a check for self-modifying code. If so, it is no longer safe.
    if (this.assumptions.assumesNoCodeIn(home, length)) this.discard();
  }

  notePageChange(start: number): void {
    if (this.assumptions.reliesOnPage(start)) this.discard();
  }

  /** After a range guard has failed, drops the instruction's translated code, and widens its profile. */
  private deoptimise(address: number): void {
    const site = this.cache.find(address);
    if (!site) return;
    site.noteRangeGuardFailure();
    this.discard(site);
  }

  private translateQueue(): void {
    const { layout, queue } = this;
    if (this.dispatcher === undefined) this.dispatcher = this.createDispatcher();
    if (this.dispatcher === null) return;
    if (this.regions.weight > MAX_WEIGHT) this.discard();
    this.assumptions.noteStack(this.words[layout.slotOf(layout.implied.XSP, 0)] & layout.addressMask);
    const functions = new Map<Region, WasmFunction>();
    for (const [root, bankKey] of queue.values()) {
      const finder = this.cache.finderAround(root);
      // An earlier region of this batch may have included the root, which resets its execution count.
      if (!finder || !this.policy.isHot(root, bankKey) || root.entryFor(bankKey)) continue;
      if (functions.size < MAX_REGIONS_PER_MODULE) functions.set(...this.translate(root, bankKey, finder));
    }
    queue.clear();
    if (functions.size > 0) this.dispatcher.install(functions);
  }

  private translate(root: Site, bankKey: number, finder: SiteFinder): [Region, WasmFunction] {
    const bank = bankKey & ~SINGLE_STEP;
    const singleStep = bankKey !== bank;
    const { steps, frontier } = (singleStep ? discoverSingleSteps : discoverRegion)(root, bank, finder);
    const blocks = formBlocks(steps[0]);
    lowerBlocks(new EmittingCore(this.layout, bank, this.assumptions, this.bus, this.io), blocks);
    linkBlocks(blocks, singleStep);
    markIdleLoops(blocks);
    const region = this.regions.add([...new Set(steps.map(({ site }) => site))], blocks, bankKey);
    for (const site of frontier) if (!site.regions) this.queue.set(tableKeyOf(site, bank), [site, bank]);
    return [region, emitRegion(blocks, bankKey, this.host.rareIndex)];
  }

  private createDispatcher(): Dispatcher | null {
    try {
      return new Dispatcher(this.memory, this.host.calls);
    } catch (error) {
      // A Content Security Policy forbids WebAssembly.
      if (error instanceof WebAssembly.CompileError || error instanceof EvalError) return null;
      throw error;
    }
  }
}
