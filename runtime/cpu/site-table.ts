import type { Site } from './site.js';

const PAGE_BITS = 7;
const PAGE_LENGTH = 1 << PAGE_BITS;
/** An empty page takes as much memory as this many sites. */
const PAGE_WEIGHT = 6;

/** Sites by their `place`. Code is dense, so an array for each page is smaller and quicker than one large map. */
export class SiteTable {
  /** The table's use of memory, in units of one site. */
  weight = 0;
  private readonly pages = new Map<number, (Site | undefined)[]>();

  /** The newest site at a place. Any others follow it, through `Site.older`. */
  get(place: number): Site | undefined {
    return this.pages.get(place >> PAGE_BITS)?.[place & (PAGE_LENGTH - 1)];
  }

  /** Every site at a place, the newest first. */
  allAt(place: number): Site[] {
    const sites = [];
    for (let site = this.get(place); site; site = site.older) sites.push(site);
    return sites;
  }

  add(site: Site): void {
    const { place } = site;
    let page = this.pages.get(place >> PAGE_BITS);
    if (!page) {
      this.pages.set(place >> PAGE_BITS, (page = new Array<Site | undefined>(PAGE_LENGTH).fill(undefined)));
      this.weight += PAGE_WEIGHT;
    }
    site.older = page[place & (PAGE_LENGTH - 1)];
    page[place & (PAGE_LENGTH - 1)] = site;
    this.weight++;
  }

  /** The site keeps its link to `older`, so a loop over a place may remove sites as it goes. */
  remove(site: Site): void {
    const { place } = site;
    const page = this.pages.get(place >> PAGE_BITS);
    if (page) page[place & (PAGE_LENGTH - 1)] = without(page[place & (PAGE_LENGTH - 1)], site);
    this.weight--;
    site.invalidate();
  }

  clear(): void {
    for (const page of this.pages.values()) {
      for (const newest of page) for (let site = newest; site; site = site.older) site.invalidate();
    }
    this.pages.clear();
    this.weight = 0;
  }
}

function without(list: Site | undefined, site: Site): Site | undefined {
  if (list === site) return site.older;
  if (list) list.older = without(list.older, site);
  return list;
}
