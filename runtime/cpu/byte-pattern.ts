// The bytes of an instruction that firmware keeps rewriting. They are not write-protected, so that stores to them are
// fast. Instead, both engines compare them with memory each time before the instruction runs.

const WORD_BYTES = 4;

/** The bits of `mask` in the 32-bit word at `address` must equal `value`. */
interface MaskedWord {
  readonly address: number;
  readonly mask: number;
  readonly value: number;
}

export type BytePattern = readonly MaskedWord[];

/** A byte that is undefined may have any value. */
export function patternOf(address: number, bytes: readonly (number | undefined)[]): BytePattern {
  const words: MaskedWord[] = [];
  for (let start = 0; start < bytes.length; start += WORD_BYTES) {
    let [mask, value] = [0, 0];
    bytes.slice(start, start + WORD_BYTES).forEach((byte, index) => {
      if (byte === undefined) return;
      mask |= 0xff << (index * 8);
      value |= byte << (index * 8);
    });
    if (mask !== 0) words.push({ address: address + start, mask, value });
  }
  return words;
}

export function matches(pattern: BytePattern, memory: DataView): boolean {
  for (let index = 0; index < pattern.length; index++) {
    const { address, mask, value } = pattern[index];
    if ((memory.getInt32(address, true) & mask) !== value) return false;
  }
  return true;
}
