// Finds pairs of items that conflict: those with the same key, and ranges of addresses that overlap.

/** Pairs `[first, duplicate]` of items with the same key. An item whose key is NaN or undefined is skipped. */
export function duplicatesBy<Item>(
  items: Iterable<Item>,
  keyOf: (item: Item) => string | number | undefined,
): [Item, Item][] {
  const first = new Map<string | number, Item>();
  const pairs: [Item, Item][] = [];
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined || Number.isNaN(key)) continue;
    const earlier = first.get(key);
    if (earlier === undefined) first.set(key, item);
    else pairs.push([earlier, item]);
  }
  return pairs;
}

export interface Span {
  readonly start: number;
  /** The first address after the span. */
  readonly end: number;
}

/** Pairs `[outer, inner]` in which the span `inner` starts inside the span `outer`. */
export function overlapping<Item extends Span>(spans: readonly Item[]): [Item, Item][] {
  const pairs: [Item, Item][] = [];
  let widest: Item | undefined;
  for (const span of spans.filter(({ start, end }) => start < end).sort((a, b) => a.start - b.start)) {
    if (widest && span.start < widest.end) pairs.push([widest, span]);
    if (!widest || span.end > widest.end) widest = span;
  }
  return pairs;
}
