// Searches in tables of constants, such as a boot loader's known crystals and baud commands.

/** The constants named by this prefix and a number, such as `rate9600`, as pairs of that number and the value. */
export function constantSeries(constants: Readonly<Record<string, number>>, prefix: string): [number, number][] {
  return Object.entries(constants)
    .filter(([name]) => new RegExp(`^${prefix}\\d+$`).test(name))
    .map(([name, value]) => [Number(name.slice(prefix.length)), value]);
}

/** The first item with the lowest cost. Undefined if there are no items. */
export function minBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  for (const item of items) if (best === undefined || cost(item) < cost(best)) best = item;
  return best;
}
