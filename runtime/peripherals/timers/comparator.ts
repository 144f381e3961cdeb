// A timer's comparator. It computes when a counter will match a timer register, and holds what a match does.
import type { InterruptLine, Signal } from '../../../generated/support/services.js';
import type { Counter } from './counter.js';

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

/** A value that waits in a double buffer until the counter reaches `at`. */
export interface Reload {
  readonly value: number;
  readonly at: number;
}

export class Comparator {
  readonly requests: InterruptLine | undefined;
  readonly inverts: number;
  readonly pulses: Signal | undefined;
  readonly clocks: Stage | undefined;
  /**
   * Whether the next match must request the interrupt, and so needs an event. False while the request flag is already
   * set: matches are then counted later, with no request.
   */
  requestArmed = false;
  /** Whether the next match must put out its pulse, and so needs an event. False while nothing watches the signal. */
  pulseArmed = false;
  /** Whether a match has been counted whose request and pulse have not been made yet. */
  matched = false;

  constructor(
    private readonly counter: Counter,
    private value: number,
    { requests, inverts = 0, pulses, clocks }: MatchEffects,
    private reload?: Reload,
  ) {
    this.requests = requests;
    this.inverts = inverts;
    this.pulses = pulses;
    this.clocks = clocks;
  }

  /** The ticks until the `nth` match; Infinity if it never comes. */
  ticksTo(count: number, nth: number): number {
    const { counter, value, reload } = this;
    const ticks = counter.ticksTo(count, value, nth);
    if (!reload) return ticks;
    const ticksToReload = counter.ticksTo(count, reload.at, 1);
    if (ticks <= ticksToReload) return ticks;
    const remaining = nth - counter.matchesIn(count, value, ticksToReload);
    return ticksToReload + counter.ticksTo(counter.after(count, ticksToReload), reload.value, remaining);
  }

  /** The number of matches in the next `ticks` ticks. */
  matchesIn(count: number, ticks: number): number {
    const { counter, value, reload } = this;
    const ticksToReload = reload ? counter.ticksTo(count, reload.at, 1) : Infinity;
    if (!reload || ticks <= ticksToReload) return counter.matchesIn(count, value, ticks);
    const later = counter.matchesIn(counter.after(count, ticksToReload), reload.value, ticks - ticksToReload);
    return counter.matchesIn(count, value, ticksToReload) + later;
  }

  /** If the reload happens in the next `ticks` ticks, loads the double buffer's value and returns it. */
  reloadIn(count: number, ticks: number): number | undefined {
    const { counter, reload } = this;
    if (!reload || ticks < counter.ticksTo(count, reload.at, 1)) return undefined;
    this.reload = undefined;
    return (this.value = reload.value);
  }
}
