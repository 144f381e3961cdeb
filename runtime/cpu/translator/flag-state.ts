// Tracks the flags along a path at translation time, so that a flag is computed only if it is read, and is stored in
// the flag word (`lazy-flags.ts`) only when it must be.
import { bitOf } from '../core.js';
import { Scratch } from './abi.js';
import { ALL_FLAGS, FLAG_COUNT, LazyFlags } from './lazy-flags.js';
import { load, store, type Statement } from './statements.js';
import { symbolic as c, type Value } from './values.js';

export type FlagSource = Value | LazyFlags;

/** What is known about the flags at one point of a block. A set of flags has the bit `1 << slot` for each flag. */
export class FlagState {
  /** The flags that have changed since the flag word was last stored. */
  dirty = 0;
  /** The flags whose values are only in the flag word. */
  unknown = ALL_FLAGS;
  private sources: FlagSource[] = [0, 0, 0, 0, 0, 0];
  private latest: LazyFlags | undefined = undefined;

  copy(): FlagState {
    const copy = new FlagState();
    copy.dirty = this.dirty;
    copy.unknown = this.unknown;
    copy.sources = this.sources.slice();
    copy.latest = this.latest;
    return copy;
  }

  /** The flags that `store` will have to read from the flag word. */
  get neededToStore(): number {
    return this.dirty !== 0 && this.latest ? this.unknown : 0;
  }

  get(out: Statement[], slot: number): Value {
    if (this.unknown & (1 << slot)) {
      this.sources[slot] = bitOf(c, settledWord(out, 1 << slot), slot);
      this.unknown &= ~(1 << slot);
    }
    return valueOf(this.sources[slot], slot);
  }

  set(slot: number, source: FlagSource): void {
    this.sources[slot] = source;
    this.dirty |= 1 << slot;
    this.unknown &= ~(1 << slot);
    if (source instanceof LazyFlags) this.latest = source;
  }

  /** Emits a store of the flag word. The `wanted` flags are about to be read, so they are computed, not left lazy. */
  store(out: Statement[], wanted: number): void {
    const { sources, latest, unknown } = this;
    if (this.dirty === 0) return;
    let lazy = 0;
    let constant = 0;
    let word: Value = 0;
    for (let slot = 0; slot < FLAG_COUNT; slot++) {
      const source = sources[slot];
      if (unknown & (1 << slot)) continue;
      if (source === latest && !(wanted & (1 << slot))) lazy |= 1 << slot;
      else if (typeof source === 'number') constant |= source << slot;
      else word = c.or(word, c.shiftLeft(valueOf(source, slot), slot));
    }
    if (latest && lazy !== 0) {
      // The word has room for only one formula, so the flags that an older formula gives are materialised first.
      if (unknown !== 0) word = c.or(word, c.and(settledWord(out, unknown), unknown));
      store(out, 0, Scratch.firstOperand, 4, latest.a);
      if (latest.formula.operands > 1) store(out, 0, Scratch.secondOperand, 4, latest.b);
      constant |= latest.mark(lazy);
    } else if (unknown !== 0) {
      const known = ALL_FLAGS & ~unknown;
      word = c.or(word, c.and(load(out, 0, Scratch.flags, 4), ~(known | (known << FLAG_COUNT))));
    }
    store(out, 0, Scratch.flags, 4, c.or(word, constant));
  }
}

export const valueOf = (source: FlagSource, slot: number): Value =>
  source instanceof LazyFlags ? source.flag(slot) : source;

function settledWord(out: Statement[], flags: number): Value {
  out.push({ kind: 'settle', flags });
  return load(out, 0, Scratch.flags, 4);
}
