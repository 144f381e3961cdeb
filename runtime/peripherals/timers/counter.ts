// The arithmetic of a timer's up counter: when it reaches a value, and what it holds after a number of ticks.

/**
 * An up counter that is cleared when it reaches `top`. If the count is already past `top`, it runs on until it
 * overflows. This class stores no count. Each method takes the timer's whole count, in which this counter is the
 * `width` bits from bit `shift` up.
 */
export class Counter {
  private readonly size: number;
  private readonly top: number;

  /** A `top` of 0 means the overflow, as it does in a timer register. So does a `value` of 0 in the methods. */
  constructor(
    width: number,
    top = 0,
    private readonly shift = 0,
  ) {
    this.size = 1 << width;
    this.top = top || this.size;
  }

  /** The ticks until the counter reaches `value` for the `nth` time. Infinity if it never does. */
  ticksTo(count: number, value: number, nth: number): number {
    const { size, top } = this;
    const from = this.ownBitsOf(count);
    const to = value || size;
    if (to > top) return nth === 1 && from >= top && from < to ? to - from : Infinity;
    const first = from < to ? to - from : (from < top ? top : size) - from + to;
    return first + (nth - 1) * top;
  }

  /** How many times the counter reaches `value` in the next `ticks` ticks. */
  matchesIn(count: number, value: number, ticks: number): number {
    const first = this.ticksTo(count, value, 1);
    if (ticks < first) return 0;
    return (value || this.size) > this.top ? 1 : 1 + Math.floor((ticks - first) / this.top);
  }

  /** The timer's whole count after `ticks` more ticks. */
  after(count: number, ticks: number): number {
    const from = this.ownBitsOf(count);
    const past = ticks - this.ticksTo(count, this.top, 1);
    const to = past < 0 ? (from + ticks) & (this.size - 1) : past - Math.floor(past / this.top) * this.top;
    return count + ((to - from) << this.shift);
  }

  private ownBitsOf(count: number): number {
    return (count >> this.shift) & (this.size - 1);
  }
}
