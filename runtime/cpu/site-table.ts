import type { Site } from './site.js';

const PAGE_BITS = 7;
const PAGE_LENGTH = 1 << PAGE_BITS;
/** An empty page takes as much memory as this many sites. */
const PAGE_WEIGHT = 6;

/** Sites by address. Code is dense, so an array for each page is smaller and quicker than one large map. */
export class SiteTable {
  /** The table's use of memory, in units of one site. */
  weight = 0;
  private readonly pages = new Map<number, (Site | undefined)[]>();

  get(address: number): Site | undefined {
    return this.pages.get(address >> PAGE_BITS)?.[address & (PAGE_LENGTH - 1)];
  }

  /** The table must have no other site at the same address. */
  add(site: Site): void {
    const { address } = site;
    let page = this.pages.get(address >> PAGE_BITS);
    if (!page) {
      this.pages.set(address >> PAGE_BITS, (page = new Array<Site | undefined>(PAGE_LENGTH).fill(undefined)));
      this.weight += PAGE_WEIGHT;
    }
    page[address & (PAGE_LENGTH - 1)] = site;
    this.weight++;
  }

  remove(site: Site): void {
    const page = this.pages.get(site.address >> PAGE_BITS);
    if (page) page[site.address & (PAGE_LENGTH - 1)] = undefined;
    this.weight--;
    invalidate(site);
  }

  clear(): void {
    for (const page of this.pages.values()) for (const site of page) if (site) invalidate(site);
    this.pages.clear();
    this.weight = 0;
  }
}

function invalidate(site: Site): void {
  site.valid = false;
  site.successor = undefined;
}
