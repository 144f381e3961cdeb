// Checks the arguments that users pass to the image and symbol-file functions.
import {
  arrayOf,
  bytes,
  bytesAs,
  fileName,
  nullable,
  oneOf,
  optional,
  textOrBytes,
} from '../../../common/arguments/checks.js';
import { optionsOf } from '../../../common/arguments/options.js';
import { refuse, tagOf } from '../../../common/arguments/refuse.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import { aChip, address, aLooseImage, anImage } from '../../api/arguments.js';
import { cpuOf } from '../../api/chips/catalogue.js';
import type { Image } from '../../memory/image.js';
import { IMAGE_FORMATS, type ImageFormat } from './formats.js';
import { endOf } from './image-bytes.js';
import type { ReadImageOptions } from './types.js';

const format = oneOf(IMAGE_FORMATS);

const readImageOptions = optionsOf<ReadImageOptions>(
  { name: nullable(fileName), base: nullable(address), format: nullable(format), chip: aChip },
  { base: 'address addr start offset origin org at load', format: 'type' },
);

const imageBytes = bytesAs("a file's bytes or text");

/**
 * Matches a file name passed in place of the contents: one line that ends in an extension and is no record or comment.
 */
const FILE_NAME = /^(?![:;#]|\/\/|S\d[\da-f]{8})[^\n\r]+\.[a-z]\w{0,3}$/i;
const MAX_PATH_LENGTH = 4096;

function refuseFileName(content: unknown, subject: string): void {
  if (typeof content !== 'string' || content.length > MAX_PATH_LENGTH || !FILE_NAME.test(content)) return;
  refuse(subject, "a file's contents", content, 'read it with readFileSync(path)');
}

export function checkReadImage(content: unknown, options: unknown): void {
  const subject = 'readImage: the content';
  if (typeof content === 'string') refuseFileName(content, subject);
  else if (!tagOf(content).endsWith('ArrayBuffer')) imageBytes(content, subject);
  readImageOptions(options, 'readImage');
}

export function checkReadSymbolFile(content: unknown, name: unknown): void {
  const subject = 'readSymbolFile: the content';
  if (tagOf(content) !== 'ArrayBuffer') textOrBytes(content, subject);
  refuseFileName(content, subject);
  if (name !== undefined) fileName(name, 'readSymbolFile: the name');
}

export function checkInterleave(even: unknown, odd: unknown): void {
  bytes(even, 'interleave: the even half');
  bytes(odd, 'interleave: the odd half');
}

export const checkMergeImages = (images: unknown): void => arrayOf(aLooseImage)(images, 'mergeImages: images');

export function checkWriteImage(image: Image, as: ImageFormat, chip: ChipDescription | string | undefined): void {
  (as === 'raw' ? aLooseImage : anImage)(image, 'writeImage: the image');
  format(as, 'writeImage: the format');
  optional(aChip)(chip, 'writeImage: the chip');
  if (as !== 'raw') return;
  const { segments } = image;
  const end = Math.min(2 ** cpuOf(chip).addressBits, ...segments.slice(-1).map(endOf));
  const stray = segments.find((segment) => segment.address < segments[0].address || endOf(segment) > end);
  if (!stray) return;
  throw new InputError(
    `writeImage: the segment at ${hex(stray.address, 6)} is out of order, or past the address space`,
  );
}
