import type { ClockEvent } from '../../../generated/support/services.js';

/** The first multiple of `period` that is greater than `count`. */
export const nextMultiple = (count: number, period: number): number => (Math.floor(count / period) + 1) * period;

/** A tick of Infinity means never. */
export function scheduleOrCancel(event: ClockEvent, tick: number): void {
  if (tick === Infinity) event.cancel();
  else event.scheduleAt(tick);
}
