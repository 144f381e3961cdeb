import type { Size } from '../../../generated/support/cpu-description.js';
import type { RamSpan } from '../../memory/bus.js';
import type { If } from './statements.js';
import { symbolic as c, use, type Value } from './values.js';

/** What a path has made sure of, as a list. */
export type Guard = RangeGuard | { readonly address: Value; readonly signature: number; readonly earlier?: Guard };

/** How far apart the accesses that share one check may be. */
const MAX_GUARD_RANGE = 256;

/** That some accesses at fixed distances from one address lie in a span. Later ones widen it. */
export class RangeGuard {
  private low = 0;
  private high = 0;
  /** Of `anchor`, if an access needs it to be even or odd. */
  private parity: number | undefined = undefined;

  constructor(
    readonly span: RamSpan,
    readonly anchor: Value,
    private readonly statement: If,
    readonly earlier?: Guard,
  ) {}

  /** Takes in an access, which is at an even address unless it is a byte. False if it cannot. */
  extend(distance: number, size: Size): boolean {
    const parity = size === 1 ? this.parity : distance & 1;
    const low = Math.min(this.low, distance);
    const high = Math.max(this.high, distance + size);
    const { start, end } = this.span;
    if (parity !== (this.parity ?? parity) || high - low > Math.min(MAX_GUARD_RANGE, (end - start) / 2)) return false;
    [this.low, this.high, this.parity] = [low, high, parity];

    const first = parity === undefined ? low : low - ((low - parity) & 1);
    const position = c.add(this.anchor, first - start);
    const last = end - start - (high - first);
    // Rotating makes an odd position huge, so one comparison tests both.
    const outside = parity === undefined ? c.below(last, position) : c.below(last >> 1, c.rotateRight(position, 1));
    this.statement.condition = use(outside);
    return true;
  }
}
