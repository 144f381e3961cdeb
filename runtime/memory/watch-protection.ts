// Makes watched memory take the bus's slow path, by clearing the permissions in its attributes. So translated code runs
// at full speed beside a watchpoint, and needs no check of its own.
import { READABLE, WRITABLE } from './attributes.js';
import { OFFSET_MASK, PAGE_SIZE } from './memory.js';
import type { PageCache } from './page-cache.js';
import type { Range } from './range.js';
import type { Denial, MappedPage, Window } from './window.js';

export interface WatchedRange extends Range {
  /** The kind of access to these addresses, or `change` for anything that changes what they hold. */
  readonly on: 'read' | 'write' | 'access' | 'change';
}

const DENIED = { read: READABLE, write: WRITABLE, access: READABLE | WRITABLE };

const isSameRange = (a: WatchedRange, b: WatchedRange): boolean =>
  a.address === b.address && a.length === b.length && a.on === b.on;

export class WatchProtection {
  private ranges: readonly WatchedRange[] = [];
  /** The pages that were at the addresses of the `change` ranges when those were protected. */
  private valuePages: MappedPage[] = [];

  constructor(
    private readonly window: Window,
    private readonly pageCache: PageCache,
  ) {}

  /** False once the memory map has put something else under a `change` range. */
  get isCurrent(): boolean {
    return this.valuePages.every((page) => this.pageCache.isPresent(page));
  }

  /** False if a `change` range is not all in memory. What a device or a register holds can change without a store. */
  get seesAllChanges(): boolean {
    return this.isCurrent && this.valuePages.every(({ frame }) => frame);
  }

  /** Protects these ranges, in place of the earlier ones. */
  protect(ranges: readonly WatchedRange[]): void {
    const { window, pageCache } = this;
    const isSame = ranges.length === this.ranges.length && ranges.every((a, at) => isSameRange(a, this.ranges[at]));
    if (isSame && this.isCurrent) return;
    const before = this.affectedPages();
    for (const { frame } of this.valuePages) if (frame) frame.watched = undefined;
    this.ranges = ranges;
    this.valuePages = [];
    window.denials = ranges.flatMap(({ on, ...range }): Denial[] =>
      on === 'change' ? [] : [{ ...range, permission: DENIED[on] }],
    );
    for (const range of ranges) if (range.on === 'change') this.markValue(range);
    const after = this.affectedPages();
    for (const page of new Set([...before, ...after])) window.updateAttributes(page);
    for (const page of after) if (page.view === 0) pageCache.code?.restricted(page);
  }

  /** The marks are on the frame, so that they also catch a store through a mirror. */
  private markValue({ address, length }: WatchedRange): void {
    for (let at = address; at < address + length; at++) {
      const page = this.pageCache.pageOf(at);
      if (this.valuePages.at(-1) !== page) this.valuePages.push(page);
      if (page.frame) (page.frame.watched ??= new Uint8Array(PAGE_SIZE))[at & OFFSET_MASK] = 1;
    }
  }

  private affectedPages(): MappedPage[] {
    return this.pageCache.allPages().filter((page) => this.window.isWatched(page));
  }
}
