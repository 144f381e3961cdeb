// Checks the pulses at an input pin against the minimum width and period in the data sheet's AC characteristics. The
// timers, the serial channels and the interrupt controller share these checks.
import type { ClockService, PeripheralServices } from '../../../generated/support/services.js';
import { formatNanoseconds } from './message-format.js';

/** The oscillator cycles of an input's last two edges. A member is null if there is no such edge to measure from. */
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

/** Converts a time to oscillator cycles. The result may have a fraction. */
export const cyclesOf = ({ hertz }: ClockService, nanoseconds = 0): number => (nanoseconds * hertz) / 1e9;

/**
 * Records an edge that happens now, and reports a pulse or period that is too short. Limits are in oscillator cycles.
 */
export function checkEdge(
  services: PeripheralServices,
  signal: string,
  edges: EdgeTimes,
  minWidth: number,
  minPeriod: number,
): void {
  const { now } = services.clocks;
  const { last, beforeLast } = edges;
  // Tests often pulse a pin without running the machine in between, so a pulse of zero width counts as valid.
  const isMeasured = last !== null && now > last;
  edges.beforeLast = isMeasured ? last : null;
  edges.last = now;
  if (!isMeasured) return;
  // Edges fall on whole cycles, so a valid pulse can measure up to one cycle short. The limits are rounded down.
  if (now - last < Math.floor(minWidth)) report(services, signal, 'kept a level for', now - last, minWidth);
  else if (beforeLast !== null && now - beforeLast < Math.floor(minPeriod)) {
    report(services, signal, 'had a period of', now - beforeLast, minPeriod);
  }
}

/**
 * Like `checkEdge`, for an edge of a timer's external clock.
 * @param minWidth A further limit in oscillator cycles, for a pin that is also a capture input.
 */
export function checkCountedEdge(
  services: PeripheralServices,
  signal: string,
  edges: EdgeTimes,
  { minPulseClocks = 0, minPulseNanoseconds, minPeriodClocks = 0, minPeriodNanoseconds }: EventCounterLimits,
  minWidth = 0,
): void {
  const { gear } = services.clocks;
  const width = Math.max(minWidth, minPulseClocks * gear + cyclesOf(services.clocks, minPulseNanoseconds));
  checkEdge(services, signal, edges, width, minPeriodClocks * gear + cyclesOf(services.clocks, minPeriodNanoseconds));
}

function report(services: PeripheralServices, signal: string, what: string, cycles: number, minCycles: number): void {
  const [found, needed] = [cycles, minCycles].map((time) => formatNanoseconds(services.clocks, time));
  const message = `${signal} ${what} ${found}, but needs ${needed} at the present clock, so a real chip may miss edges`;
  services.report('forbidden-timing', signal, message);
}
