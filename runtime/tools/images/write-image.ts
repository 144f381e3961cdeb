import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { cpuOf } from '../../api/chips/catalogue.js';
import type { Image } from '../../memory/image.js';
import { checkWriteImage } from './arguments.js';
import { IMAGE_CODECS, type ImageFormat } from './formats.js';

/** Returns the bytes of an image file. A raw file starts at the image's lowest address, and its gaps hold 0xFF. */
export function writeImage(image: Image, format: ImageFormat, chip?: ChipDescription | string): Uint8Array {
  checkWriteImage(image, format, chip);
  return IMAGE_CODECS[format].write(image, cpuOf(chip));
}
