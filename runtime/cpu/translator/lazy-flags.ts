// Lazy flags: translated code stores the operands of an arithmetic instruction, and computes flags from them only if
// they are read. To "settle" the flags is to materialise them.
//
// While translated code runs, the flags are in one flag word. From bit 0 up, it holds a bit for each flag's value (by
// its slot), a bit for each flag that is lazy, and the id of the formula and size that give the lazy flags. The
// formula's two operands are stored beside the word.
import type { Size } from '../../../generated/support/cpu-description.js';
import { bitOf, type FlagFormula, type FlagRules, type FlagSink } from '../core.js';
import { FLAG_FORMULAS } from '../flag-formulas.js';
import { Slot, FLAG_NAMES } from '../layout.js';
import { Scratch, slotOffset } from './abi.js';
import { load, store, when, type Statement } from './statements.js';
import { symbolic as c, SymbolicArithmetic, type Node, type Value } from './values.js';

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

/** Flags that have not been computed yet, as a formula and its operands. */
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

  /** The bits of the flag word which say that these flags are lazy, and come from this formula. */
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

/** The body of the dispatcher's `settle` function, which materialises the lazy flags in the flag word. */
export function settling(): Statement[] {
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

/** Copies the flags from their state slots to the flag word, before translated code runs. */
export function packing(): Statement[] {
  const out: Statement[] = [];
  let word: Value = 0;
  for (let slot = 0; slot < FLAG_COUNT; slot++) word = c.or(word, c.shiftLeft(load(out, 0, slotOffset(slot), 4), slot));
  store(out, 0, Scratch.flags, 4, word);
  return out;
}

/** Settles the flags and copies them back to their state slots, after translated code has run. */
export function unpacking(): Statement[] {
  const out: Statement[] = [{ kind: 'settle', flags: ALL_FLAGS }];
  const word = load(out, 0, Scratch.flags, 4);
  for (let slot = 0; slot < FLAG_COUNT; slot++) store(out, 0, slotOffset(slot), 4, bitOf(c, word, slot));
  return out;
}
