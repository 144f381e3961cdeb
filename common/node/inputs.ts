// Whatever reads a user's file notes it here, so that no output of the command can replace it.

/** A path, or an open descriptor. */
export type Input = string | number;

const readings = new Map<Input, number>();

export function noteInput(input: Input): void {
  readings.set(input, (readings.get(input) ?? 0) + 1);
}

/** All that was read so far. One reading of `apartFrom` does not count. */
export const notedInputs = (apartFrom?: Input): Input[] =>
  [...readings].filter(([input, count]) => input !== apartFrom || count > 1).map(([input]) => input);
