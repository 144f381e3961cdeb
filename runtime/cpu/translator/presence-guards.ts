// Guards for the instructions that are not always at their address: those in a banked page, and those that firmware
// keeps rewriting. Each function gives a value that is not 0 if the site's `Presence` does not hold.
import { ArenaOffset } from '../../memory/arena.js';
import type { MappedPage } from '../../memory/window.js';
import type { Site } from '../site.js';
import { viewAt } from './banked-pages.js';
import { load, type Statement } from './statements.js';
import { symbolic as c, type Value } from './values.js';

function isAbsent(out: Statement[], { presence }: Site, isKnown: (view: MappedPage) => boolean): Value {
  let differences: Value = 0;
  for (const page of presence?.views ?? []) {
    if (!isKnown(page)) differences = c.or(differences, c.xor(viewAt(out, page.start), page.view));
  }
  if (presence?.pattern) {
    const { address, low, lowMask, high, highMask } = presence.pattern;
    const wordAt = (offset: number): Value => load(out, 0, ArenaOffset.window + address + offset, 4);
    differences = c.or(differences, c.xor(c.and(wordAt(0), lowMask), low));
    differences = c.or(differences, c.xor(c.and(wordAt(4), highMask), high));
  }
  return differences;
}

/** For the start of a block. The dispatcher has already checked the view that the site starts in. */
export const isAbsentOnEntry = (out: Statement[], site: Site): Value =>
  isAbsent(out, site, ({ start }) => start <= site.address);

/** For the step from `previous` to `site`. The views of `previous` still hold, unless it has called the host. */
export const isAbsentAfter = (out: Statement[], site: Site, previous: Site, calledHost: boolean): Value =>
  isAbsent(out, site, (view) => !calledHost && previous.presence?.views.includes(view) === true);
