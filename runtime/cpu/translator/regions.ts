// Keeps the set of translated regions, and the links from each site to its regions and entries.
import type { Entry, Region, Site } from '../site.js';
import type { Block } from './blocks.js';
import { SINGLE_STEP } from './abi.js';
import type { Dispatcher } from './dispatcher.js';

/** A region's weight estimates its memory: its number of instructions, plus this overhead. */
const OWN_WEIGHT = 16;

const weightOf = ({ sites }: Region): number => sites.length + OWN_WEIGHT;

export class Regions {
  readonly all = new Set<Region>();
  weight = 0;

  /** If a site starts a block in several regions, its entry is in the region that was added first. */
  add(sites: readonly Site[], blocks: readonly Block[], bankKey: number): Region {
    const region: Region = { sites, entries: [], index: 0 };
    // Most sites are in only one region, so they can share this array.
    const alone = [region];
    for (const site of sites) {
      site.regions = site.regions?.concat(alone) ?? alone;
      site.executionCount = site.nearEventCount = 0;
    }
    for (const { first, label, states } of blocks) {
      const { site } = first;
      if (!site.entryFor(bankKey))
        region.entries.push((site.entry = { site, bankKey, region, label, states, next: site.entry }));
    }
    this.all.add(region);
    this.weight += weightOf(region);
    return region;
  }

  remove(region: Region, dispatcher: Dispatcher): void {
    if (!this.all.delete(region)) return;
    for (const site of region.sites) {
      const others = site.regions?.filter((other) => other !== region);
      site.regions = others?.length ? others : undefined;
    }
    for (const entry of region.entries) entry.site.entry = without(entry.site.entry, entry);
    dispatcher.remove(region);
    this.weight -= weightOf(region);
    // Remove the single steps of these sites too. They would run in place of the interpreter, so the instructions would
    // never be counted as hot again.
    for (const site of region.sites) {
      for (let entry = site.entry; entry; entry = entry.next) {
        if (entry.bankKey & SINGLE_STEP) this.remove(entry.region, dispatcher);
      }
    }
  }
}

function without(list: Entry | undefined, entry: Entry): Entry | undefined {
  if (list === entry) return entry.next;
  if (list) list.next = without(list.next, entry);
  return list;
}
