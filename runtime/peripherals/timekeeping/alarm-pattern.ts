// The shape of an alarm pattern (TMP91C815 data sheet, p237): bursts of a tone, with pauses of the same length between
// them. Times are ticks of the free-running counter since the pattern began, and are negative before that.
import type { Level } from '../../../generated/support/services.js';
import { nextMultiple } from './ticks.js';

export class AlarmPattern {
  /** The time at which the last burst ends. Infinity for a pattern that repeats. */
  readonly end: number;
  private readonly lastBurstEnd: number;

  /** `repeat` is the time after which the bursts begin again, or 0 if they do not. */
  constructor(
    private readonly carrier: number,
    private readonly burst: number,
    bursts: number,
    private readonly repeat: number,
  ) {
    this.lastBurstEnd = (2 * bursts - 1) * burst;
    this.end = repeat > 0 ? Infinity : this.lastBurstEnd;
  }

  /** The tone is low in the first half of its period, so a counter that is cleared and stopped gives no output. */
  levelAt(time: number): Level {
    return this.isInBurst(time) && time % this.carrier >= this.carrier / 2 ? 1 : 0;
  }

  /** The next time at which the level may change, or Infinity. */
  nextEdgeAfter(time: number): number {
    if (time >= this.end) return Infinity;
    return nextMultiple(time, time < 0 || this.isInBurst(time) ? this.carrier / 2 : this.burst);
  }

  private isInBurst(time: number): boolean {
    const phase = this.repeat > 0 ? time % this.repeat : time;
    return time >= 0 && phase < this.lastBurstEnd && phase % (2 * this.burst) < this.burst;
  }
}
