import type { Bus } from '../../memory/bus.js';
import type { CodeCache, Translations } from '../code-cache.js';
import { Slot, type CpuLayout } from '../layout.js';
import type { Entry, Region, Site } from '../site.js';
import { Assumptions } from './assumptions.js';
import { formBlocks } from './blocks.js';
import { addressIn, Counter, keyOf, Leave, SINGLE } from './convention.js';
import { discoverRegion, singleStep } from './discover.js';
import { Dispatcher } from './dispatcher.js';
import { emitRegion } from './emit-region.js';
import { EmittingCore } from './emitting-core.js';
import { packFlags, unpackFlags } from './flag-word.js';
import { Host } from './host.js';
import { linkBlocks } from './link.js';
import { lowerBlocks } from './lower.js';
import { Policy } from './policy.js';
import { Regions } from './regions.js';
import type { WasmFunction } from './wasm.js';

const MAX_REGIONS_A_MODULE = 32;

/** The translated code is dropped at this weight, which is about that many instructions. */
const MAX_WEIGHT = 400_000;

/** Translates hot code, keeps the results, and runs them. */
export class Translator implements Translations {
  /** What the last `run` left and did. */
  statesLeft = 0;
  instructions = 0;
  readonly policy = new Policy();
  readonly regions = new Regions();
  /** Hot places by key. */
  private readonly waiting = new Map<number, [root: Site, lane: number]>();
  private readonly assumptions: Assumptions;
  private readonly words: Int32Array;
  private readonly host: Host;
  /** Null if this host does not allow generated code. */
  private dispatcher: Dispatcher | null | undefined;

  constructor(
    private readonly layout: CpuLayout,
    private readonly memory: WebAssembly.Memory,
    private readonly bus: Bus,
    private readonly cache: CodeCache,
    seek: (statesLeft: number) => void,
  ) {
    this.words = new Int32Array(memory.buffer);
    this.host = new Host(this.words, bus, seek);
    this.assumptions = new Assumptions(bus);
  }

  /** Runs translated code for at most so many states, and gives the key at which it ended. */
  run(entry: Entry, states: number): number {
    const { words } = this;
    packFlags(words);
    const key = (this.dispatcher as Dispatcher).run(entry, states);
    unpackFlags(words);
    this.bus.retract();
    words[Slot.PC] = addressIn(key);
    this.statesLeft = words[Counter.statesLeft / 4];
    this.instructions = words[Counter.instructions / 4];
    if (key & Leave.strayed) this.distrust(addressIn(key));
    return key;
  }

  /** The interpreter has come to an instruction by a jump, from translated code, or just before an event. */
  consider(site: Site, lane: number): void {
    const { policy, waiting } = this;
    if (!policy.isHot(site, lane) || !site.translatable || site.entryFor(lane) || this.dispatcher === null) return;
    const key = keyOf(site.address, lane);
    if (waiting.size === 0) policy.noteBatchBegun();
    if (!waiting.has(key) && waiting.size < MAX_REGIONS_A_MODULE) waiting.set(key, [site, lane]);
    if (policy.isBatchDue(waiting.size >= MAX_REGIONS_A_MODULE)) this.translateWaiting();
  }

  discard(site?: Site): void {
    for (const region of [...(site ? (site.regions ?? []) : this.regions.all)]) {
      const { weight } = this.regions;
      this.regions.remove(region, this.dispatcher as Dispatcher);
      this.policy.noteWaste(weight - this.regions.weight);
    }
    if (!site) this.assumptions.clear();
    this.words[Slot.yield] = 1;
  }

  noteCode(address: number, length: number): void {
    for (let at = address; at < address + length; at++) if (this.assumptions.ruleOutCodeAt(at)) this.discard();
  }

  private distrust(address: number): void {
    const site = this.cache.find(address);
    if (!site) return;
    site.noteStray();
    this.discard(site);
  }

  private translateWaiting(): void {
    const { layout, waiting } = this;
    if (this.dispatcher === undefined) this.dispatcher = this.createDispatcher();
    if (this.dispatcher === null) return;
    if (this.regions.weight > MAX_WEIGHT) this.discard();
    this.assumptions.noteStack(this.words[layout.slotOf(layout.implied.XSP, 0)] & layout.addressMask);
    const made = new Map<Region, WasmFunction>();
    for (const [root, lane] of waiting.values()) {
      // An earlier region of this batch may have taken it in, which cools it.
      if (!root.current || !this.policy.isHot(root, lane) || root.entryFor(lane)) continue;
      if (made.size < MAX_REGIONS_A_MODULE) made.set(...this.translate(root, lane));
    }
    waiting.clear();
    if (made.size > 0) this.dispatcher.install(made);
  }

  private translate(root: Site, lane: number): [Region, WasmFunction] {
    const bank = lane & ~SINGLE;
    const { steps, frontier } = lane & SINGLE ? singleStep(root) : discoverRegion(root, bank, this.cache);
    const blocks = formBlocks(steps[0]);
    lowerBlocks(new EmittingCore(this.layout, bank, this.assumptions), blocks);
    linkBlocks(blocks);
    const region = this.regions.add([...new Set(steps.map(({ site }) => site))], blocks, lane);
    for (const site of frontier) if (!site.regions) this.waiting.set(keyOf(site.address, bank), [site, bank]);
    return [region, emitRegion(blocks, lane, this.host.rareIndex)];
  }

  private createDispatcher(): Dispatcher | null {
    try {
      return new Dispatcher(this.memory, this.host.calls);
    } catch (error) {
      // A Content Security Policy forbids it.
      if (error instanceof WebAssembly.CompileError || error instanceof EvalError) return null;
      throw error;
    }
  }
}
