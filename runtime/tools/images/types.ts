// The options and the result of `readImage`, as users of the library see them.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Image } from '../../memory/image.js';
import type { ImageFormat } from './formats.js';

/** The options of `readImage`. */
export interface ReadImageOptions {
  /** The file's name. Messages show it, and its extension helps to detect the format. */
  readonly name?: string;
  /** The address at which a raw image starts. By default the image ends at the top of the address space. */
  readonly base?: number;
  /** The file's format. By default it is detected from the content. */
  readonly format?: ImageFormat;
  /** The chip whose address space and reset vector apply. It may be a name; the default is the TMP91C829. */
  readonly chip?: ChipDescription | string;
}

/** An image that knows where its bytes came from, so that a message about a conflict can name the file and line. */
export interface NamedImage extends Image {
  /** The name of the file that the image was read from. */
  readonly name?: string;
  /** The line number of the record that holds the byte at this address. */
  lineAt?(address: number): number | undefined;
}

/** An image that `readImage` has read. */
export interface ImageFile extends NamedImage {
  /** The format that the file was read as. */
  readonly format: ImageFormat;
}
