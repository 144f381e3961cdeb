import type { Site } from '../site.js';
import { SINGLE_STEP } from './abi.js';

/** An instruction is translated once it has been interpreted this often, which has cost half as much. */
const HOT_THRESHOLD = 16;

/** The middle of translated code is seldom worth a region of its own, as from there the next entry is near. */
const FACTOR_INSIDE_REGIONS = 32;

/**
 * Hot code waits for some more instructions to be interpreted, so that much shares the cost of one module. The wait
 * grows, as the host compiles the interpreter and makes it cheaper.
 */
const BATCH_DELAY = { first: 400, growth: 1.15, max: 20_000 };

/**
 * Code that is thrown away was translated for nothing. Each instruction of it must be paid for by interpreting this
 * many, once the allowance is used up, so that no program runs much slower than on the interpreter.
 */
const PENALTY_PER_INSTRUCTION = 400;
const PENALTY_ALLOWANCE = 2_000_000;

/** Says when translating is worth its cost. It counts instructions, never host time. */
export class Policy {
  /** For tests: translate everything at once. */
  eager = false;
  private penalty = 0;
  private delay = 0;
  private batches = 0;

  isHot({ executionCount, nearEventCount, regions, flow }: Site, bankKey: number): boolean {
    // Only the interpreter can tell the host that it has stopped in the middle of a repeat.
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
