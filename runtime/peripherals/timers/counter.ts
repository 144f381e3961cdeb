// The arithmetic of a timer's up counter: when it reaches a value, and what it holds after a number of ticks.

/**
 * The present value of a timer register. Counters and comparators refer to it, so a new value needs no new ones. A
 * value of 0 means the overflow.
 */
export interface CompareValue {
  value: number;
}

export const OVERFLOW: Readonly<CompareValue> = { value: 0 };

/**
 * An up counter that is cleared when it reaches `top`. If the count is already past `top`, it runs on until it
 * overflows. This class stores no count. Each method takes the timer's whole count, in which this counter is the
 * `width` bits from bit `shift` up.
 */
export class Counter {
  private readonly size: number;

  constructor(
    width: number,
    private readonly top = OVERFLOW,
    private readonly shift = 0,
  ) {
    this.size = 1 << width;
  }

  /** The ticks until the counter reaches `value` for the `nth` time. Infinity if it never does. */
  ticksTo(count: number, value: number, nth: number): number {
    const { size } = this;
    const top = this.top.value || size;
    const from = (count >> this.shift) & (size - 1);
    const to = value || size;
    if (to > top) return nth === 1 && from >= top && from < to ? to - from : Infinity;
    const first = from < to ? to - from : (from < top ? top : size) - from + to;
    return first + (nth - 1) * top;
  }

  /** How many times the counter reaches `value` in the next `ticks` ticks. */
  matchesIn(count: number, value: number, ticks: number): number {
    const first = this.ticksTo(count, value, 1);
    if (ticks < first) return 0;
    const top = this.top.value || this.size;
    return (value || this.size) > top ? 1 : 1 + Math.floor((ticks - first) / top);
  }

  /** The timer's whole count after `ticks` more ticks. */
  after(count: number, ticks: number): number {
    const { size, shift } = this;
    const top = this.top.value || size;
    const from = (count >> shift) & (size - 1);
    const pastClear = from + ticks - (from < top ? top : size + top);
    const to = pastClear < 0 ? (from + ticks) & (size - 1) : pastClear - Math.floor(pastClear / top) * top;
    return count + ((to - from) << shift);
  }
}
