/** The first multiple of `period` that is greater than `count`. */
export const nextMultiple = (count: number, period: number): number => (Math.floor(count / period) + 1) * period;
