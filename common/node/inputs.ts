// The list of files that this process has read. All code that reads a user's file records it here, so that a command
// can refuse to overwrite one of its own inputs.

/** A path, or an open descriptor. */
export type Input = string | number;

const readings = new Map<Input, number>();

export function noteInput(input: Input): void {
  readings.set(input, (readings.get(input) ?? 0) + 1);
}

/** Every input that was read so far. `apartFrom` is left out, unless it was read more than once. */
export const notedInputs = (apartFrom?: Input): Input[] =>
  [...readings].filter(([input, count]) => input !== apartFrom || count > 1).map(([input]) => input);
