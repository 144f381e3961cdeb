// Holds the pulses at a clock or capture input to the data sheet's AC characteristics.
import type { ClockService, PeripheralServices } from '../../../generated/support/services.js';
import { nanosecondsOf } from './message-format.js';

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
export const cyclesOf = ({ hertz }: ClockService, nanoseconds = 0): number => (nanoseconds * hertz) / 1e9;

/** Notes an edge at this moment. Both limits are in oscillator cycles. */
export function checkEdge(
  services: PeripheralServices,
  signal: string,
  edges: EdgeTimes,
  minLevel: number,
  minPeriod: number,
): void {
  const { now } = services.clocks;
  const { last, beforeLast } = edges;
  // A pulse that takes no time is a test's shorthand for a good one.
  const isMeasured = last !== null && now > last;
  edges.beforeLast = isMeasured ? last : null;
  edges.last = now;
  if (!isMeasured) return;
  // Edges fall on whole cycles, so a pulse that just meets its limit may have lost part of one.
  if (now - last < Math.floor(minLevel)) report(services, signal, 'kept a level for', now - last, minLevel);
  else if (beforeLast !== null && now - beforeLast < Math.floor(minPeriod)) {
    report(services, signal, 'had a period of', now - beforeLast, minPeriod);
  }
}

/** The same for an edge of a timer's external clock. `minLevel` is a further limit, if the pin has a second use. */
export function checkCountedEdge(
  services: PeripheralServices,
  signal: string,
  edges: EdgeTimes,
  { minPulseClocks = 0, minPulseNanoseconds, minPeriodClocks = 0, minPeriodNanoseconds }: EventCounterLimits,
  minLevel = 0,
): void {
  const { gear } = services.clocks;
  const level = Math.max(minLevel, minPulseClocks * gear + cyclesOf(services.clocks, minPulseNanoseconds));
  checkEdge(services, signal, edges, level, minPeriodClocks * gear + cyclesOf(services.clocks, minPeriodNanoseconds));
}

function report(services: PeripheralServices, signal: string, what: string, cycles: number, least: number): void {
  const [found, needed] = [cycles, least].map((time) => nanosecondsOf(services.clocks, time));
  const message = `${signal} ${what} ${found}, but needs ${needed} at the present clock, so a real chip may miss edges`;
  services.report('forbidden-timing', signal, message);
}
