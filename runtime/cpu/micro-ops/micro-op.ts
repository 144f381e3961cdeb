// A micro-op is one step of an instruction, such as an addition or a load. It works on an array of words, which holds
// the CPU's state slots and, past them, some temporaries.
import type { Size } from '../../../generated/support/cpu-description.js';
import { ArenaOffset } from '../../memory/arena.js';
import type { Flow, RareResult } from '../core.js';

const FIRST_WORD = (ArenaOffset.temporaries - ArenaOffset.slots) / Int32Array.BYTES_PER_ELEMENT;

/** The indexes of the words past the state slots. */
export const Word = { zero: FIRST_WORD, firstTemporary: FIRST_WORD + 1 } as const;

// This is an enum because the bundler then inlines the numbers, which lets V8 make a jump table.
export enum Opcode {
  // These compute `result` from `a` and `b`, as the methods of `Arithmetic` do.
  add,
  subtract,
  multiply,
  divide,
  and,
  or,
  xor,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  equal,
  below,
  less,
  countOnes,
  leadingZeros,
  signExtend8,
  signExtend16,
  /** Gives `a` if the word `condition` is set, and otherwise `b`. */
  select,
  /** Gives `rare(a, b)` if the word `condition` is set, and otherwise the word `usual`. */
  rare,
  /** Gives the four bytes of code at the address `b`. */
  fetch,
  /** Gives the data at the address `b`. */
  load,
  /** Stores `a` at the address `b`. */
  store,
  /** Continues at `taken` if `a` is set. */
  branch,
  /** Ends the instruction, which took `a` + `states` states, and sets PC to `b`. */
  end,
}

/** All micro-ops have every field, so that they have one shape for V8. */
export class MicroOp {
  next: MicroOp = this;
  /** The index of the word that receives the result. */
  result = 0;
  /** The bits of the result that are kept. */
  mask = -1;
  // For `select`, `rare` and `branch`.
  condition: number = Word.zero;
  usual: number = Word.zero;
  rare: RareResult | undefined = undefined;
  taken: MicroOp = this;
  // For `load` and `store`. The two masks are those of `attributes.ts`.
  size: Size = 4;
  signatureMask = 0;
  permission = 0;
  // For `end`. An item of a repeating instruction completes no instruction.
  states = 0;
  instructions = 1;
  flow: Flow = 'next';

  /** `a` and `b` are indexes of words. The second operand is the word `b` plus `constant`. */
  constructor(
    readonly opcode: Opcode,
    readonly a: number,
    readonly b: number,
    readonly constant: number,
  ) {}
}
