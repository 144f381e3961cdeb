export const PAGE_BITS = 8;
/** Memory is mapped in pages of this many bytes. It is also the size of the smallest chip-select area. */
export const PAGE_SIZE = 1 << PAGE_BITS;
/** The bits of an address that give its offset in its page. */
export const OFFSET_MASK = PAGE_SIZE - 1;

/**
 * The contents of a ROM or RAM. Only the pages that have been used are stored. While the memory is mapped, access it
 * through the bus, whose window holds the newest bytes.
 */
export class Memory {
  /** The stored pages, by their offset in the memory. */
  readonly pages = new Map<number, Uint8Array>();

  constructor(
    readonly name: string,
    readonly size: number,
    readonly writable: boolean,
    /** What a byte holds until it is written. RAM starts clear, and ROM erased. */
    readonly blank = writable ? 0 : 0xff,
  ) {}

  /** The page that starts at this offset. It is created on first use. */
  page(offset: number): Uint8Array {
    let page = this.pages.get(offset);
    if (!page) this.pages.set(offset, (page = new Uint8Array(PAGE_SIZE).fill(this.blank)));
    return page;
  }
}
