// Repeatable random input for tests.
import { fullRun } from './outside-tools.js';

/** How many random cases a test tries: `quick` in `npm test`, and `full` in .ci/run. TLCS900_SEEDS overrides both. */
export const batchSize = (quick, full) => Number(process.env.TLCS900_SEEDS ?? (fullRun ? full : quick));

/** The seeds 0, 1, 2 and so on, as many as `batchSize` gives. */
export const seeds = (quick, full) => Array.from({ length: batchSize(quick, full) }, (_, seed) => seed);

/** Returns a function that picks a random whole number below its argument. The same seed gives the same numbers. */
export function picker(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}

/** Returns a function that picks one of its argument's items, with the numbers of a `picker`. */
export const chooser = (pick) => (items) => items[pick(items.length)];
