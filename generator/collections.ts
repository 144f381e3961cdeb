// Helpers for lists and records that Node 20 does not have.

/** Like `Map.groupBy`. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

/** A record with one converted value for each item, under the item's `key`. */
export const byKey = <Item extends { key: string }, Value>(
  items: readonly Item[],
  convert: (item: Item) => Value,
): Record<string, Value> => Object.fromEntries(items.map((item) => [item.key, convert(item)]));

export const mapValues = <Value>(
  record: Readonly<Record<string, Value>>,
  change: (value: Value, key: string) => Value,
): Record<string, Value> => Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
