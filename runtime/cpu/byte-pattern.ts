// The bytes of an instruction that firmware keeps rewriting. They are not write-protected, so that stores to them are
// fast. Instead, both engines compare them with memory each time before the instruction runs.

/** The bytes as two 32-bit words, each with a mask of the bits that count. */
export class BytePattern {
  static readonly MAX_LENGTH = 8;
  lowMask = 0;
  low = 0;
  highMask = 0;
  high = 0;

  /** A byte that is undefined may have any value. */
  constructor(
    readonly address: number,
    bytes: readonly (number | undefined)[],
  ) {
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index];
      const shift = (index % 4) * 8;
      if (byte === undefined) continue;
      if (index < 4) {
        this.lowMask |= 0xff << shift;
        this.low |= byte << shift;
      } else {
        this.highMask |= 0xff << shift;
        this.high |= byte << shift;
      }
    }
  }

  matches(memory: DataView): boolean {
    return (
      (memory.getInt32(this.address, true) & this.lowMask) === this.low &&
      (memory.getInt32(this.address + 4, true) & this.highMask) === this.high
    );
  }
}
