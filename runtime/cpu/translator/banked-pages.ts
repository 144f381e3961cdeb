// How translated code finds its way in banked pages (see `page-cache.ts`), by the page table of the present mapping.
import { ArenaOffset, BANKED_START, ViewLayout } from '../../memory/arena.js';
import { OFFSET_MASK, PAGE_BITS } from '../../memory/memory.js';
import type { Site } from '../site.js';
import { addressIn, KEY_VALID, keyOf } from './abi.js';
import { load, type Statement } from './statements.js';
import { symbolic as c, type Value } from './values.js';

/** The number of the view at an address. It is 0 if the page is direct, or has not been used in this mapping. */
export function viewAt(out: Statement[], address: Value): Value {
  const entry = c.shiftLeft(c.shiftRight(address, PAGE_BITS), 1);
  return load(out, c.add(load(out, 0, ArenaOffset.pageTableBase, 4), entry), ArenaOffset.pageTables, 2);
}

/** Where the attribute and the byte of an address are, whether its page is direct or banked. */
export function translateAddress(out: Statement[], address: Value): { place: Value; home: Value } {
  const view = viewAt(out, address);
  const offset = c.and(address, OFFSET_MASK);
  const start = c.multiply(view, ViewLayout.size);
  const home = load(out, start, ArenaOffset.attributes + BANKED_START + ViewLayout.home, 4);
  return {
    place: c.select(view, c.add(c.add(start, offset), BANKED_START), address),
    home: c.select(view, c.add(home, offset), address),
  };
}

/**
 * The key of a site in the dispatch table. In a banked page, it has the site's place among the views instead of its
 * address, and lacks `KEY_VALID`. So the code of every bank can stay in the table.
 */
export function tableKeyOf({ address, place }: Site, bankKey: number): number {
  return place === address ? keyOf(address, bankKey) : keyOf(place - BANKED_START, bankKey) ^ KEY_VALID;
}

/** Computes at run time what `tableKeyOf` gives for the site that a dispatch key leads to. */
export function tableKeyFor(out: Statement[], key: Value): Value {
  const address = c.and(key, addressIn(-1));
  const view = viewAt(out, address);
  const place = c.add(c.multiply(view, ViewLayout.size), c.and(key, OFFSET_MASK));
  return c.select(view, c.or(c.and(key, ~(addressIn(-1) | KEY_VALID)), place), key);
}
