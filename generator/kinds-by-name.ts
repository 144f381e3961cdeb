import { groupBy } from './collections.js';
import type { Chip, Kind } from './model.js';

/** The kinds of all these chips. Each name has one entry for each chip that has the kind, in the order of the chips. */
export const kindsByName = (chips: readonly Chip[]): Map<string, Kind[]> =>
  groupBy(
    chips.flatMap(({ kinds }) => kinds),
    ({ name }) => name,
  );
