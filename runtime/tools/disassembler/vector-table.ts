// Reads the interrupt vectors of an image, which are the disassembler's entry points.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Image } from '../../memory/image.js';
import { bytesAt, littleEndian } from '../images/image-bytes.js';

export interface Vector {
  /** The interrupt's name. */
  readonly name: string;
  readonly address: number;
  readonly value: number;
  /** The handler's address. Undefined if the vector is erased (all ones). */
  readonly target?: number;
}

/** The image's vectors, in address order. An image without the reset vector is taken to have no vector table. */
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
