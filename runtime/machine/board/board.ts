// The types of a board file (docs/boards.md), and the checked form that the external bus works with.
import type { Frequency } from '../../../common/units.js';
import type { Level } from '../../../generated/support/services.js';

/** A ROM or RAM chip. Numbers may be text: `"0x8000"`, and for sizes `"32KB"`. */
export interface BoardMemory {
  /** Free text. The emulator ignores it. */
  readonly description?: string;
  /** A `rom` is initially filled with 0xFF and ignores writes. A `ram` is initially filled with 0. */
  readonly kind: 'rom' | 'ram';
  /** The size in bytes, which is a multiple of 256. With `chipSelect` it must be a power of two. */
  readonly size: number | string;
  /**
   * The chip select that the memory is wired to, such as `CS2`. The memory responds while that pin is low, and repeats
   * throughout the chip select's area.
   */
  readonly chipSelect?: string;
  /** The memory's address. With `chipSelect`, `start` only says where images are loaded into the memory. */
  readonly start?: number | string;
  /** The length of the address range from `start`, by default `size`. The memory repeats in it every `size` bytes. */
  readonly span?: number | string;
  /** More start addresses. The memory appears at each of them just as it does at `start`. */
  readonly mirrors?: readonly (number | string)[];
}

/** The circuit around the chip. This is the content of a board file. */
export interface Board {
  /** The location of the JSON schema, for editors. The emulator ignores it. */
  readonly $schema?: string;
  /** The version of the file format. The default is 1. */
  readonly formatVersion?: 1;
  /** The board's name, as free text. */
  readonly name?: string;
  /** Free text. The emulator ignores it. */
  readonly description?: string;
  /** The oscillator's frequency, such as `"36MHz"`. The machine's `clock` option overrides it. */
  readonly clock?: Frequency;
  /** The low-speed oscillator's frequency, or `"none"` if none is fitted. The machine's `lowClock` overrides it. */
  readonly lowClock?: Frequency | 'none';
  /** The levels that pins are tied to, by pin name. The machine's `pins` option overrides them. */
  readonly pins?: Readonly<Record<string, Level>>;
  /** Each ROM and RAM, under a name of your choice. Without this key, the whole external address space is RAM. */
  readonly memory?: Readonly<Record<string, BoardMemory>>;
}

/** Where `loadInto` puts an image. Give either member, or both. */
export interface LoadTarget {
  /** A bank of the MMU. The image has the addresses at which the CPU sees the bank. */
  readonly bank?: number | undefined;
  /** The name of a memory of the board. Without `bank`, the image's addresses are offsets in that memory. */
  readonly memory?: string | undefined;
}

/** The addresses at which a memory or a device responds. */
export interface Placement {
  readonly name: string;
  readonly size: number;
  readonly chipSelect: string | undefined;
  /** The start of each address range. A range is `span` bytes long, and repeats the content every `size` bytes. */
  readonly starts: readonly number[];
  readonly span: number;
}

export interface PlacedMemory extends Placement {
  readonly writable: boolean;
}

/** Returns the start of the first range that overlaps the `length` bytes from `address`, if there is such a range. */
export const findRangeStart = ({ starts, span }: Placement, address: number, length = 1): number | undefined =>
  starts.find((start) => address < start + span && start < address + length);
