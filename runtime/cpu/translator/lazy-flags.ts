import type { Size } from '../../../generated/support/cpu-description.js';
import type { FlagFormula, FlagRules, FlagSink } from '../core.js';
import { FLAG_FORMULAS } from '../flag-formulas.js';
import { Slot, FLAG_NAMES } from '../layout.js';
import { Scratch } from './abi.js';
import { load, store, when, type Statement } from './statements.js';
import { symbolic, SymbolicArithmetic, type Node, type Value } from './values.js';

// While translated code runs, the flags are one word. From the bottom: a bit for each flag, by its slot; a bit for each
// that has been put off; and the number of the formula and size that give those, from two operands kept beside it.

export const FLAG_COUNT = FLAG_NAMES.length;
export const ALL_FLAGS = (1 << FLAG_COUNT) - 1;
const FORMULA_SHIFT = 2 * FLAG_COUNT;

const SIZES: readonly Size[] = [1, 2, 4];
const ALL_COMPUTED: FlagRules = { S: '*', Z: '*', H: '*', V: '*', N: '*', C: '*' };

class FlagCollector extends SymbolicArithmetic implements FlagSink<Node> {
  readonly values: Value[] = new Array<Value>(FLAG_COUNT).fill(0);

  set(slot: number, value: Value): void {
    this.values[slot] = value;
  }
}

/** A formula and its operands, standing for the flags that it gives. */
export class LazyFlags {
  private values: readonly Value[] | undefined = undefined;

  constructor(
    readonly formula: FlagFormula,
    private readonly size: Size,
    readonly a: Value,
    readonly b: Value,
  ) {}

  get formulaId(): number {
    return FLAG_FORMULAS.indexOf(this.formula) * SIZES.length + SIZES.indexOf(this.size);
  }

  /** The bits of the word which say that these flags come from it. */
  mark(flags: number): number {
    return (flags << FLAG_COUNT) | (this.formulaId << FORMULA_SHIFT);
  }

  flag(slot: number): Value {
    if (!this.values) {
      const collector = new FlagCollector();
      this.formula.apply(collector, ALL_COMPUTED, this.size, this.a, this.b, 0);
      this.values = collector.values;
    }
    return this.values[slot];
  }
}

/** The statements that work out the flags which have been put off. */
export function settling(): Statement[] {
  const c = symbolic;
  const out: Statement[] = [];
  const [word, a, b] = [Scratch.flags, Scratch.firstOperand, Scratch.secondOperand].map((at) => load(out, 0, at, 4));
  for (const formula of FLAG_FORMULAS) {
    for (const size of SIZES) {
      const lazy = new LazyFlags(formula, size, a, b);
      let all: Value = 0;
      for (const name of formula.outputs) all = c.or(all, c.shiftLeft(lazy.flag(Slot[name]), Slot[name]));
      const settled = c.and(c.or(word, c.and(all, c.shiftRight(word, FLAG_COUNT))), ALL_FLAGS);
      store(when(out, c.equal(c.shiftRight(word, FORMULA_SHIFT), lazy.formulaId)).ifSet, 0, Scratch.flags, 4, settled);
    }
  }
  return out;
}

export function packFlags(words: Int32Array): void {
  let word = 0;
  for (let slot = 0; slot < FLAG_COUNT; slot++) word |= words[slot] << slot;
  words[Scratch.flags / 4] = word;
}

/** None may still be put off. */
export function unpackFlags(words: Int32Array): void {
  const word = words[Scratch.flags / 4];
  for (let slot = 0; slot < FLAG_COUNT; slot++) words[slot] = (word >> slot) & 1;
}
