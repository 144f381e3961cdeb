// Holds the pulses at a clock or capture input to the data sheet's AC characteristics.
import type { System } from '../../machine/system.js';
import { nanosecondsOf } from './wording.js';

/** The oscillator cycles of an input's last two edges; null where there is nothing to measure from. */
export interface EdgeTimes {
  last: number | null;
  beforeLast: number | null;
}

export const noEdges = (): EdgeTimes => ({ last: null, beforeLast: null });

/** The constants that both kinds of timer have for an external clock. */
interface EventCounterLimits {
  readonly minPulseClocks?: number;
  readonly minPulseNanoseconds?: number;
  readonly minPeriodClocks?: number;
  readonly minPeriodNanoseconds?: number;
}

/** In oscillator cycles, and not whole. */
export const cyclesOf = ({ hertz }: System, nanoseconds = 0): number => (nanoseconds * hertz) / 1e9;

/** Notes an edge at this moment. Both limits are in oscillator cycles. */
export function checkEdge(system: System, signal: string, edges: EdgeTimes, minLevel: number, minPeriod: number): void {
  const { now } = system.scheduler;
  const { last, beforeLast } = edges;
  // A pulse that takes no time is a test's shorthand for a good one.
  const isMeasured = last !== null && now > last;
  edges.beforeLast = isMeasured ? last : null;
  edges.last = now;
  if (!isMeasured) return;
  // Edges fall on whole cycles, so a pulse that just meets its limit may have lost part of one.
  if (now - last < Math.floor(minLevel)) report(system, signal, 'kept a level for', now - last, minLevel);
  else if (beforeLast !== null && now - beforeLast < Math.floor(minPeriod)) {
    report(system, signal, 'had a period of', now - beforeLast, minPeriod);
  }
}

/** The same for an edge of a timer's external clock. `minLevel` is a further limit, if the pin has a second use. */
export function checkCountedEdge(
  system: System,
  signal: string,
  edges: EdgeTimes,
  { minPulseClocks = 0, minPulseNanoseconds, minPeriodClocks = 0, minPeriodNanoseconds }: EventCounterLimits,
  minLevel = 0,
): void {
  const { gear } = system.clocks;
  const level = Math.max(minLevel, minPulseClocks * gear + cyclesOf(system, minPulseNanoseconds));
  checkEdge(system, signal, edges, level, minPeriodClocks * gear + cyclesOf(system, minPeriodNanoseconds));
}

function report(system: System, signal: string, what: string, cycles: number, least: number): void {
  const [found, needed] = [cycles, least].map((time) => nanosecondsOf(system, time));
  const message = `${signal} ${what} ${found}, but needs ${needed} at the present clock, so a real chip may miss edges`;
  system.diagnostics.report('forbidden-timing', signal, message);
}
