// A guard is a run-time check that an access is still what the profile says. If it fails, the code exits to the
// interpreter just before the instruction. A path remembers its guards, so that later accesses can share them.
import type { Size } from '../../../generated/support/cpu-description.js';
import type { RamSpan } from './assumptions.js';
import type { If } from './statements.js';
import { symbolic as c, use, type Value } from './values.js';

/** The guards that a path has passed, as a linked list. Each is a range guard or a signature guard. */
export type Guard = RangeGuard | { readonly address: Value; readonly signature: number; readonly earlier?: Guard };

/** The most bytes that the accesses which share one range guard may cover. */
const MAX_GUARD_RANGE = 256;

/**
 * Checks that accesses at fixed distances from one address, the anchor, all lie in a span of RAM. Each later access
 * that shares the guard widens its range, by replacing the condition of the guard's statement.
 */
export class RangeGuard {
  private low = 0;
  private high = 0;
  /** 0 if an access needs the anchor to be even, and 1 if an access needs it to be odd. */
  private parity: number | undefined = undefined;

  constructor(
    readonly span: RamSpan,
    readonly anchor: Value,
    private readonly statement: If,
    readonly earlier?: Guard,
  ) {}

  /**
   * Extends the guard to one more access, and returns false if it cannot. Unless the access is a byte, the guard also
   * checks that its address is even.
   */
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
    // The rotation turns an odd position into a huge number, so one comparison tests both range and alignment.
    const outside = parity === undefined ? c.below(last, position) : c.below(last >> 1, c.rotateRight(position, 1));
    this.statement.condition = use(outside);
    return true;
  }
}
