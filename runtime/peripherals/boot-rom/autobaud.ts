// Automatic baud rate detection: measures the length of a bit from the edges of the host's first byte, whose value is
// known.
import { BYTE_BITS, levelInFrame } from '../serial/frame-format.js';

/** The numbers of the bits in a byte's UART frame that begin with an edge. The start bit is number 0. */
export function edgesInFrame(byte: number): number[] {
  const levelOf = (bit: number): number => (bit < 0 ? 1 : levelInFrame(byte, BYTE_BITS, bit));
  return Array.from({ length: BYTE_BITS + 2 }, (_, bit) => bit).filter((bit) => levelOf(bit) !== levelOf(bit - 1));
}

/** The length of one bit, from the times of a frame's edges. Undefined if the edges do not fit the expected byte. */
export function measureBit(times: readonly number[], expected: readonly number[]): number | undefined {
  const bit = (times[times.length - 1] - times[0]) / expected[expected.length - 1];
  return times.every((time, index) => Math.round((time - times[0]) / bit) === expected[index]) ? bit : undefined;
}
