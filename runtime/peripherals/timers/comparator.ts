// A timer's comparator. It computes when a counter will match a timer register, and holds what a match does.
import type { InterruptLine, Signal } from '../../../generated/support/services.js';
import type { CompareValue, Counter } from './counter.js';

/** A running counter and its comparators. */
export interface Stage {
  readonly counter: Counter;
  readonly comparators: readonly Comparator[];
}

/** What a match does. */
interface MatchEffects {
  /** The interrupt that a match requests. */
  readonly requests?: InterruptLine;
  /** A mask of the flip-flops that a match inverts. */
  readonly inverts?: number;
  /** The signal on which a match puts out a pulse. */
  readonly pulses?: Signal;
  /** A cascaded stage, which counts the matches. */
  readonly clocks?: Stage;
}

/** A double buffer, whose value takes effect when the counter reaches `at`. */
export interface Reload {
  readonly buffer: Readonly<CompareValue>;
  readonly at: Readonly<CompareValue>;
}

export class Comparator {
  readonly requests: InterruptLine | undefined;
  readonly inverts: number;
  readonly pulses: Signal | undefined;
  readonly clocks: Stage | undefined;
  /**
   * Whether the next match must request the interrupt. False while the request flag is already set: matches are then
   * counted later, with no request.
   */
  requestArmed = false;
  /** Whether the next match must put out its pulse. False while nothing watches the signal. */
  pulseArmed = false;
  /** Whether the next match makes a request or a pulse, or inverts a watched output. */
  needsEvent = false;
  /** Whether a match that needs an event has been counted, and has not been acted on yet. */
  matched = false;

  constructor(
    private readonly counter: Counter,
    private readonly compare: CompareValue,
    { requests, inverts = 0, pulses, clocks }: MatchEffects,
    private readonly reload?: Reload,
  ) {
    this.requests = requests;
    this.inverts = inverts;
    this.pulses = pulses;
    this.clocks = clocks;
  }

  /** The ticks until the `nth` match; Infinity if it never comes. */
  ticksTo(count: number, nth: number): number {
    const { counter, reload } = this;
    const { value } = this.compare;
    const ticks = counter.ticksTo(count, value, nth);
    if (!reload || reload.buffer.value === value) return ticks;
    const ticksToReload = counter.ticksTo(count, reload.at.value, 1);
    if (ticks <= ticksToReload) return ticks;
    const remaining = nth - counter.matchesIn(count, value, ticksToReload);
    return ticksToReload + counter.ticksTo(counter.after(count, ticksToReload), reload.buffer.value, remaining);
  }

  /** Returns the number of matches in the next `ticks` ticks, and loads the double buffer's value if it is due in them. */
  advance(count: number, ticks: number): number {
    const { counter, compare, reload } = this;
    const { value } = compare;
    if (!reload || reload.buffer.value === value) return counter.matchesIn(count, value, ticks);
    const ticksToReload = counter.ticksTo(count, reload.at.value, 1);
    if (ticks < ticksToReload) return counter.matchesIn(count, value, ticks);
    compare.value = reload.buffer.value;
    const later = counter.matchesIn(counter.after(count, ticksToReload), compare.value, ticks - ticksToReload);
    return counter.matchesIn(count, value, ticksToReload) + later;
  }
}
