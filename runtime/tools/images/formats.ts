// The table of image formats. To add a format, implement `ImageCodec` in a new file and list it here. Format
// detection, `readImage`, `writeImage` and the command line's `--format` all work from this table.
import type { ImageCodec } from './codec.js';
import { intelHex } from './intel-hex.js';
import { rawBinary } from './raw-binary.js';
import { sRecords } from './s-records.js';

export const IMAGE_CODECS = {
  hex: intelHex,
  srec: sRecords,
  raw: rawBinary,
} satisfies Record<string, ImageCodec>;

/** The format of an image file: `hex` is Intel HEX, `srec` is Motorola S-records, and `raw` is a plain binary. */
export type ImageFormat = keyof typeof IMAGE_CODECS;

export const IMAGE_FORMATS = Object.keys(IMAGE_CODECS) as readonly ImageFormat[];

/** The format that a file name's extension suggests, if any. */
export const formatOfName = (name: string): ImageFormat | undefined =>
  IMAGE_FORMATS.find((format) => IMAGE_CODECS[format].extension.test(name));
