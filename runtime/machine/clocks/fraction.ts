// The arithmetic of a clock that comes from the low-speed oscillator. Its period is no whole number of cycles of the
// high-speed oscillator, so each tick is rounded up to the next whole cycle. The rounding never adds up: whole rounds
// of the fraction are taken out first, which also keeps every product exact in a double.

/** A rate of `ticks` ticks in `cycles` oscillator cycles. Both are whole numbers, and `ticks` is not the larger. */
export interface Fraction {
  readonly cycles: number;
  readonly ticks: number;
}

/** The number of ticks that fall in the first `elapsed` cycles. */
export function ticksIn({ cycles, ticks }: Fraction, elapsed: number): number {
  if (elapsed === Infinity) return Infinity;
  const rest = elapsed % cycles;
  return ((elapsed - rest) / cycles) * ticks + Math.floor((Math.floor(rest) * ticks) / cycles);
}

/** The number of cycles from tick 0 to this tick. */
export function cyclesTo({ cycles, ticks }: Fraction, tick: number): number {
  if (tick === Infinity) return Infinity;
  const rest = tick % ticks;
  return ((tick - rest) / ticks) * cycles + Math.ceil((rest * cycles) / ticks);
}
