/** The finest step in which memory is mapped; also the smallest chip-select area. */
export const PAGE_SIZE = 256;

/** A ROM or RAM, which stores only the pages that have been written. While it is mapped, go through the bus. */
export class Memory {
  /** By their offset. */
  readonly pages = new Map<number, Uint8Array>();

  constructor(
    readonly name: string,
    readonly size: number,
    readonly writable: boolean,
    /** What a byte holds until it is written. RAM starts clear, and ROM erased. */
    readonly blank = writable ? 0 : 0xff,
  ) {}

  page(offset: number): Uint8Array {
    let page = this.pages.get(offset);
    if (!page) this.pages.set(offset, (page = new Uint8Array(PAGE_SIZE).fill(this.blank)));
    return page;
  }
}
