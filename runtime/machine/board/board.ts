import type { Level } from '../../../generated/support/services.js';
import type { Frequency } from '../../../common/units.js';

/** A ROM or RAM chip. Numbers may be text: `"0x8000"`, and for sizes `"32KB"`. */
export interface BoardMemory {
  readonly description?: string;
  readonly kind: 'rom' | 'ram';
  readonly size: number | string;
  /** The chip select that it is wired to, such as `CS2`. It then answers wherever that is low, and repeats there. */
  readonly chipSelect?: string;
  /** Its address. Behind a chip select, this says only which bytes of an image go into it. */
  readonly start?: number | string;
  /** How many addresses it answers at from `start`, repeating every `size`. */
  readonly span?: number | string;
  /** Further addresses at which it appears as it does at `start`. */
  readonly mirrors?: readonly (number | string)[];
}

/** What is around the chip: the contents of a board file. */
export interface Board {
  readonly $schema?: string;
  readonly formatVersion?: 1;
  readonly name?: string;
  readonly description?: string;
  readonly clock?: Frequency;
  /** Levels that pins are tied to. */
  readonly pins?: Readonly<Record<string, Level>>;
  /** By name. Without this key, all external space is RAM. */
  readonly memory?: Readonly<Record<string, BoardMemory>>;
}

/** Where a memory or a device answers. */
export interface Placement {
  readonly name: string;
  readonly size: number;
  readonly chipSelect: string | undefined;
  /** It repeats for `span` addresses from each of these. */
  readonly starts: readonly number[];
  readonly span: number;
}

export interface PlacedMemory extends Placement {
  readonly writable: boolean;
}

/** The start of the range that holds any of `length` addresses. */
export const findRangeStart = ({ starts, span }: Placement, address: number, length = 1): number | undefined =>
  starts.find((start) => address < start + span && start < address + length);
