import type { Entry, Region, Site } from '../site.js';
import type { Block } from './blocks.js';
import { SINGLE_STEP } from './abi.js';
import type { Dispatcher } from './dispatcher.js';

/** A region weighs as much as its instructions and this many more. */
const OWN_WEIGHT = 16;

const weightOf = ({ sites }: Region): number => sites.length + OWN_WEIGHT;

/** All the translated code, and its ties to the sites. */
export class Regions {
  readonly all = new Set<Region>();
  weight = 0;

  /** Where a site starts blocks in several regions, the first is its entry. */
  add(sites: readonly Site[], blocks: readonly Block[], bankKey: number): Region {
    const region: Region = { sites, entries: [], index: 0 };
    // Most sites are in one region, and share this list.
    const alone = [region];
    for (const site of sites) {
      site.regions = site.regions?.concat(alone) ?? alone;
      site.executionCount = site.nearEventCount = 0;
    }
    for (const { first, label, states: blockStates } of blocks) {
      const { site } = first;
      const states = bankKey & SINGLE_STEP ? 1 : blockStates;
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
    // Left alone, these would keep their instructions from ever getting hot again.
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
