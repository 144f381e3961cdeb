// The fast path of a machine that has no translator. It records each hot instruction as micro-ops, and runs one such
// instruction after another. That is over twice as fast as running their operations, and needs no generated code.
import { statesOf } from '../../memory/attributes.js';
import type { Bus } from '../../memory/bus.js';
import type { CodeCache } from '../code-cache.js';
import type { Interpreter } from '../interpreter.js';
import { Slot } from '../layout.js';
import type { Site } from '../site.js';
import { compute } from './compute.js';
import { Opcode, type MicroOp } from './micro-op.js';
import { record } from './recorder.js';

/**
 * How often an instruction is interpreted before it is recorded. Each recording raises the number, which limits the
 * memory that the micro-ops of a very large program take.
 */
const THRESHOLD = { first: 50, growth: 1 / 8 };

/** The engine's counts for the present run. */
interface RunCounts {
  states: number;
  instructions: number;
}

interface RunTime {
  /** Sets the machine's time to `states` after the start of the run. */
  seek(states: number): void;
}

export class MicroOpRunner {
  threshold = THRESHOLD.first;
  /** The state slots, and the words past them. */
  private readonly words: Int32Array;
  /** The time of the present instruction's data accesses. */
  private accessStates = 0;
  private lastRead = -1;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly bus: Bus,
    private readonly cache: CodeCache,
    private readonly counts: RunCounts,
    private readonly time: RunTime,
  ) {
    this.words = new Int32Array(interpreter.slots.buffer, interpreter.slots.byteOffset);
  }

  /** Returns whether a site has micro-ops for this register bank. It records them once the site is hot. */
  prepare(site: Site, bank: number): boolean {
    if (site.microOps?.[bank]) return true;
    if (++site.executionCount <= this.threshold || !site.translatable) return false;
    const { layout } = this.interpreter;
    this.threshold += THRESHOLD.growth;
    site.microOps ??= new Array<undefined>(layout.description.banks).fill(undefined);
    site.microOps[bank] = record(site, layout, bank);
    return true;
  }

  /**
   * Runs instructions until a count reaches its limit, the engine must yield, or the next instruction has no micro-ops.
   * Returns the last instruction's site. The machine's time is set only for a slow access, and at the end.
   */
  run(site: Site, maxStates: number, maxInstructions: number): Site {
    const { words, cache, counts } = this;
    let op = site.microOps?.[words[Slot.RFP]] as MicroOp;
    this.beginInstruction();
    for (;;) {
      op = compute(op, words);
      const a = words[op.a];
      const b = (words[op.b] + op.constant) | 0;
      if (op.opcode !== Opcode.end) {
        op = this.perform(op, a, b);
        continue;
      }
      const states = counts.states + a + op.states + this.accessStates;
      const next = cache.findAfter(site, (words[Slot.PC] = b & this.bus.addressMask));
      const first = next?.microOps?.[words[Slot.RFP]];
      counts.instructions += op.instructions;
      if (!next || !first || states >= maxStates || counts.instructions >= maxInstructions || words[Slot.yield]) {
        this.time.seek(counts.states);
        this.interpreter.flow = op.flow;
        counts.states = states;
        return site;
      }
      counts.states = states;
      site = next;
      op = first;
      this.beginInstruction();
    }
  }

  private beginInstruction(): void {
    this.accessStates = this.words[Slot.deferred] = 0;
    this.lastRead = -1;
  }

  /** Runs a micro-op that `compute` leaves out, and returns the next. */
  private perform(op: MicroOp, a: number, b: number): MicroOp {
    const { words, bus } = this;
    if (op.opcode === Opcode.branch) return a !== 0 ? op.taken : op.next;
    if (op.opcode === Opcode.store) this.store(op, b & bus.addressMask, a);
    else if (op.opcode === Opcode.load) words[op.result] = this.load(op, b & bus.addressMask) & op.mask;
    else if (op.opcode === Opcode.fetch) words[op.result] = bus.window.bytesView.getInt32(b, true) & op.mask;
    else words[op.result] = (op.rare && words[op.condition] ? op.rare(a, b) : words[op.usual]) & op.mask;
    return op.next;
  }

  private load(op: MicroOp, address: number): number {
    const { bus } = this;
    this.lastRead = address;
    if (this.tryFastAccess(op, address)) return bus.window.bytesView.getInt32(address, true);
    const value = bus.read(address, op.size);
    this.accessStates += bus.states;
    return value;
  }

  private store(op: MicroOp, address: number, value: number): void {
    const { bus } = this;
    if (this.tryFastAccess(op, address)) return bus.window.put(address, op.size, value);
    bus.write(address, op.size, value, address === this.lastRead);
    this.accessStates += bus.states;
  }

  /** Counts the time of an access to plain memory in a direct page. For any other, prepares the bus and returns false. */
  private tryFastAccess({ signatureMask, permission }: MicroOp, address: number): boolean {
    const { bus } = this;
    const signature = bus.window.attributesView.getInt32(address, true) & signatureMask;
    if ((signature & permission) === permission) {
      this.accessStates += statesOf(signature);
      return true;
    }
    this.time.seek(this.counts.states);
    bus.states = 0;
    return false;
  }
}
