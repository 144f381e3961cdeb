import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Image } from '../../memory/image.js';
import { bytesAt, littleEndian } from '../images/image-bytes.js';

export interface Vector {
  /** The interrupt's name. */
  readonly name: string;
  readonly address: number;
  readonly value: number;
  /** Where it leads, unless it is erased. */
  readonly target?: number;
}

/** The vectors that the image holds, in address order. Without the reset vector, it has no vector table. */
export function vectorsOf(image: Image, { cpu, interrupts }: ChipDescription): Vector[] {
  const top = 2 ** cpu.addressBits - 1;
  if (bytesAt(image, cpu.vectors.base + cpu.vectors.reset).length === 0) return [];
  return interrupts
    .toSorted((a, b) => a.vector - b.vector)
    .flatMap(({ name, vector }) => {
      const address = cpu.vectors.base + vector;
      const bytes = bytesAt(image, address, cpu.vectors.entrySize);
      if (bytes.length < cpu.vectors.entrySize) return [];
      const value = littleEndian(bytes);
      return [{ name, address, value, target: (value & top) === top ? undefined : value & top }];
    });
}
