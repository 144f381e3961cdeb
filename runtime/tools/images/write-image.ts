import { chip as builtInChip } from '../../../generated/chip.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Image } from '../../memory/image.js';
import { checkWriteImage } from './arguments.js';
import type { ImageFormat } from './detect-format.js';
import { endOf, ERASED } from './image-bytes.js';
import { writeIntelHex } from './intel-hex.js';
import { writeSRecords } from './s-records.js';

function writeRaw({ segments }: Image, { cpu }: ChipDescription): Uint8Array {
  const last = segments.at(-1);
  if (!last) return new Uint8Array();
  const start = segments[0].address;
  const end = endOf(last);
  // A raw image is loaded to end at the top, so one that holds vectors must reach there.
  const raw = new Uint8Array((end > cpu.vectors.base ? 2 ** cpu.addressBits : end) - start).fill(ERASED);
  for (const { address, bytes } of segments) raw.set(bytes, address - start);
  return raw;
}

/** The bytes of the file. A raw one starts at the image's lowest address, and its gaps are 0xFF. */
export function writeImage(image: Image, format: ImageFormat, chip: ChipDescription = builtInChip): Uint8Array {
  checkWriteImage(image, format, chip);
  if (format === 'raw') return writeRaw(image, chip);
  return new TextEncoder().encode(format === 'hex' ? writeIntelHex(image) : writeSRecords(image));
}
