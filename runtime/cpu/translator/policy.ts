// Decides when translation is worth its cost. It counts instructions, never host time, so its decisions are the same in
// every run.
import type { Site } from '../site.js';
import { SINGLE_STEP } from './abi.js';

/** An instruction is hot after this many runs. Interpreting it so often costs half as much as translating it. */
const HOT_THRESHOLD = 16;

/**
 * The threshold is this many times higher for an instruction in the middle of a translated block. It is seldom worth a
 * region of its own, because the next entry is near.
 */
const FACTOR_INSIDE_REGIONS = 32;

/**
 * How many more instructions are interpreted before hot code is translated, so that many regions share the cost of one
 * module. The delay grows with each batch, because V8 optimises the interpreter and so makes waiting cheaper.
 */
const BATCH_DELAY = { first: 400, growth: 1.15, max: 20_000 };

/**
 * Each translated instruction that is discarded adds this much to a penalty, and each interpreted instruction takes 1
 * off it. Nothing is translated while the penalty is above `PENALTY_ALLOWANCE`, so that no program runs much slower
 * than on the interpreter.
 */
const PENALTY_PER_INSTRUCTION = 400;
const PENALTY_ALLOWANCE = 2_000_000;

export class Policy {
  /** For tests: translate everything at once. */
  eager = false;
  private penalty = 0;
  private delay = 0;
  private batches = 0;

  isHot({ executionCount, nearEventCount, regions, flow }: Site, bankKey: number): boolean {
    // A repeating instruction gets no single step: only the interpreter can report a stop between two of its items.
    if (bankKey & SINGLE_STEP)
      return regions !== undefined && flow !== 'repeat' && (this.eager || nearEventCount >= HOT_THRESHOLD);
    return this.eager
      ? executionCount > 0
      : executionCount >= (regions ? HOT_THRESHOLD * FACTOR_INSIDE_REGIONS : HOT_THRESHOLD);
  }

  isBatchDue(isFull: boolean): boolean {
    return this.eager || ((isFull || this.delay === 0) && this.penalty <= PENALTY_ALLOWANCE);
  }

  noteBatchBegun(): void {
    this.delay = Math.min(BATCH_DELAY.first * BATCH_DELAY.growth ** this.batches++, BATCH_DELAY.max) | 0;
  }

  noteInterpreted(): void {
    if (this.penalty > 0) this.penalty--;
    if (this.delay > 0) this.delay--;
  }

  noteDiscarded(instructions: number): void {
    this.penalty = Math.min(this.penalty + instructions * PENALTY_PER_INSTRUCTION, 4 * PENALTY_ALLOWANCE);
  }
}
