// The cache of decoded instructions (sites). It keeps them true to memory in two ways:
//
// - Most sites are write-protected. A store that changes one drops it, with the translated code that was made from it.
// - Code that keeps changing, by bank switches or by stores, is not dropped. Its address has a site for each
//   instruction that has been there, and each site's `Presence` says when it is the right one.
import { decoderFor, type Instruction } from '../../generated/cpu/index.js';
import type { Undefined } from '../../generated/support/instruction.js';
import type { Bus } from '../memory/bus.js';
import { OFFSET_MASK, PAGE_SIZE } from '../memory/memory.js';
import type { CodeListener } from '../memory/page-cache.js';
import { isSameBank, type Frame, type MappedPage } from '../memory/window.js';
import { BytePattern } from './byte-pattern.js';
import { Executables } from './executables.js';
import { prepare, prepareLive, type Executable } from './execute.js';
import type { CpuLayout } from './layout.js';
import { liveFormOf } from './live-operands.js';
import { Rewrites } from './rewrites.js';
import { SiteTable } from './site-table.js';
import { Site, type Presence } from './site.js';
import { VolatileSites } from './volatile-sites.js';

/** The cache is flushed when it holds about this many instructions, which is half a megabyte of code. */
const MAX_SITES = 230_000;
/** A volatile site takes as much memory as this many others. */
const VOLATILE_WEIGHT = 4;

const NO_VIEWS: readonly MappedPage[] = [];

/** The translator, as the code cache sees it. */
export interface TranslationListener {
  /** Drops the translated code that includes a site, or all translated code if no site is given. */
  discard(site?: Site): void;
  /** These bytes of the window have been write-protected as code. */
  noteCode(home: number, length: number): void;
  /** The direct page that starts at this address has been evicted, or has lost permissions. */
  notePageChange(start: number): void;
}

/**
 * High-level emulation (HLE): JavaScript that replaces code which we do not have, such as a boot ROM. The engine
 * returns before it runs an address that the hook covers, so that the hook can take over.
 */
export interface HleHook {
  covers(address: number): boolean;
  /** Called when PC is at a covered address. Returns false if the CPU is to run the bytes there after all. */
  takeOver(address: number): boolean;
}

export interface SiteFinder {
  find(address: number): Site | undefined;
}

export class CodeCache implements CodeListener, SiteFinder {
  readonly breakpoints = new Set<number>();
  translations: TranslationListener | undefined = undefined;
  hleHook: HleHook | undefined = undefined;
  /** The write-protected sites. */
  private readonly sites = new SiteTable();
  private readonly volatileSites: VolatileSites;
  /** The sites that end in a page but start in the one before, where either page is banked. Some may be invalid. */
  private readonly straddlers = new Map<MappedPage, Site[]>();
  private readonly rewrites = new Rewrites();
  private readonly executables: Executables;
  private readonly decode: ReturnType<typeof decoderFor>;
  /** The length of the longest instruction that has been decoded. */
  private maxLength = 0;

  constructor(
    private readonly layout: CpuLayout,
    private readonly bus: Bus,
    private readonly onOverwrite: (address: number) => void,
  ) {
    this.decode = decoderFor(layout.description);
    this.volatileSites = new VolatileSites(bus.window.bytesView);
    this.executables = new Executables(bus, layout.description.timing.busCycle);
  }

  /** The site at an address, if the instruction that is there now has already been decoded. */
  find(address: number): Site | undefined {
    let site = this.sites.get(address);
    if (site === undefined && this.bus.pageCache.hasBankedPages) site = this.newestInBankedPage(address);
    while (site?.presence !== undefined && !this.holds(site.presence)) site = site.older;
    return site ?? this.volatileSites.find(address);
  }

  /** Like `find`, but quicker if the same site followed `site` the last time. */
  findAfter(site: Site, address: number): Site | undefined {
    const { successor } = site;
    const isLikely = successor !== undefined && successor.address === address && successor.valid;
    if (isLikely && (successor.presence === undefined || this.holds(successor.presence))) return successor;
    return (site.successor = this.find(address));
  }

  /**
   * Finds code in the same bank as a site, even if that bank is not mapped now. So the translator can compile the hot
   * code of all banks in one batch. Undefined if the site has been dropped or overwritten.
   */
  finderAround(site: Site): SiteFinder | undefined {
    if (this.isPresent(site)) return this;
    const known = site.valid ? site.presence?.views.at(0) : undefined;
    if (!known) return undefined;
    return {
      find: (address) => {
        const view = this.bus.pageCache.allViewsAt(address).find((other) => isSameBank(other, known));
        return view ? this.sites.get(view.place + (address & OFFSET_MASK)) : this.find(address);
      },
    };
  }

  /** The site at an address, which is decoded if it is not in the cache. */
  siteAt(address: number): Site {
    return this.find(address) ?? this.decodeAt(address);
  }

  /** The instruction at an address. It has no side effect, and adds nothing to the cache. */
  peekAt(address: number): Instruction | Undefined {
    const site = this.find(address);
    if (site && !site.presence?.hasLiveOperands) return site.executable.instruction;
    return this.decode((at) => this.bus.peek(at & this.layout.addressMask), address);
  }

  /** For observers: the site, or a copy that has the present numbers in place of live operands. */
  withFixedOperands(site: Site): Site {
    return site.presence?.hasLiveOperands ? this.uncachedSite(this.peekAt(site.address)) : site;
  }

  /** Drops every site that starts at an address, in any bank. */
  forget(address: number): void {
    const places = this.bus.pageCache.allViewsAt(address).map(({ place }) => place + (address & OFFSET_MASK));
    for (const place of [address, ...places]) for (const site of this.sites.allAt(place)) this.drop(site);
    for (const site of this.volatileSites.allAt(address)) this.drop(site);
  }

  /** Drops all sites and all translated code. */
  flush(): void {
    this.sites.clear();
    this.volatileSites.clear();
    this.straddlers.clear();
    this.executables.shared.clear();
    this.rewrites.clear();
    this.translations?.discard();
  }

  written(frame: Frame, offset: number, changed: boolean): void {
    const { pages } = frame;
    const isVolatile = pages.length === 1 && pages[0].view === 0 && this.rewrites.noteStore(pages[0].start + offset);
    if (!changed && !isVolatile) return;
    this.bus.window.unprotectCode(frame, offset);
    for (const page of pages) {
      for (const site of this.sitesOver(page, offset, offset + 1)) {
        if (changed && this.isPresent(site)) this.onOverwrite(page.start + offset);
        if (site.regions) this.rewrites.noteInvalidation(site.place);
        this.drop(site);
      }
    }
  }

  evicted(page: MappedPage): void {
    for (const site of this.sitesOver(page, 0, PAGE_SIZE)) this.drop(site);
    for (let at = page.start - this.maxLength + 1; this.volatileSites.count > 0 && at < page.start + PAGE_SIZE; at++) {
      for (const site of this.volatileSites.allAt(at)) this.drop(site);
    }
    this.straddlers.delete(page);
    this.translations?.notePageChange(page.start);
  }

  restricted(page: MappedPage): void {
    this.translations?.notePageChange(page.start);
  }

  bankingBegan(): void {
    // The code so far does not look in the page tables, so each of its accesses to a bank would call the host.
    this.translations?.discard();
  }

  /** Whether a site is in the cache, and is what its address holds now. */
  private isPresent({ valid, presence }: Site): boolean {
    return valid && (presence === undefined || this.holds(presence));
  }

  private newestInBankedPage(address: number): Site | undefined {
    // A profile's target is negative if it is unknown.
    const view = address < 0 ? undefined : this.bus.pageCache.viewAt(address);
    return view && this.sites.get(view.place + (address & OFFSET_MASK));
  }

  private holds({ views, pattern }: Presence): boolean {
    const { pageCache, window } = this.bus;
    for (let index = 0; index < views.length; index++)
      if (pageCache.viewAt(views[index].start) !== views[index]) return false;
    return pattern === undefined || pattern.matches(window.bytesView);
  }

  /** The write-protected sites that include any byte of a page from offset `from` up to, but not including, `to`. */
  private sitesOver(page: MappedPage, from: number, to: number): Site[] {
    const found = this.straddlers.get(page)?.filter(({ nextAddress }) => nextAddress > page.start + from) ?? [];
    for (let place = page.place + from - this.maxLength + 1; place < page.place + to; place++) {
      for (let site = this.sites.get(place); site; site = site.older) {
        if (place + site.executable.instruction.length > page.place + from) found.push(site);
      }
    }
    return found;
  }

  private drop(site: Site): void {
    if (!site.valid) return;
    (site.presence?.pattern ? this.volatileSites : this.sites).remove(site);
    if (site.regions) this.translations?.discard(site);
  }

  private decodeAt(address: number): Site {
    const { pageCache, fetch } = this.bus;
    const weight = this.sites.weight + this.volatileSites.count * VOLATILE_WEIGHT;
    if (weight >= MAX_SITES || this.executables.shared.size >= MAX_SITES) this.flush();
    const instruction = this.decode(fetch, address);
    const { length } = instruction;
    const end = address + length - 1;
    if (end > this.layout.addressMask) return this.uncachedSite(instruction);
    const first = pageCache.pageOf(address);
    const last = end < first.start + PAGE_SIZE ? first : pageCache.pageOf(end);
    // What a device returns could change unnoticed.
    if (!first.frame || !last.frame) return this.uncachedSite(instruction);
    this.maxLength = Math.max(this.maxLength, length);
    if (first.view !== 0 || last.view !== 0) return this.addBanked(instruction, first, last);
    const isVolatile = length <= BytePattern.MAX_LENGTH && this.rewrites.hasVolatileByte(address, length);
    return isVolatile ? this.addVolatile(instruction) : this.addProtected(instruction, first, last, undefined);
  }

  /** The instruction starts in the page `first`, and ends in the page `last`. */
  private addProtected(
    instruction: Instruction | Undefined,
    first: MappedPage,
    last: MappedPage,
    presence: Presence | undefined,
  ): Site {
    const from = instruction.address & OFFSET_MASK;
    const to = from + instruction.length;
    this.protect(first, from, Math.min(to, PAGE_SIZE));
    if (last !== first) this.protect(last, 0, to - PAGE_SIZE);
    const site = this.createSite(instruction, this.executables.sharedFor(instruction), presence, true);
    this.sites.add(site);
    site.executionCount = this.rewrites.initialCountAt(site.place);
    return site;
  }

  private protect({ frame }: MappedPage, from: number, to: number): void {
    if (!frame?.writable) return;
    this.bus.window.protectCode(frame, from, to);
    this.translations?.noteCode(frame.home + from, to - from);
  }

  private addBanked(instruction: Instruction | Undefined, first: MappedPage, last: MappedPage): Site {
    const place = first.place + (instruction.address & OFFSET_MASK);
    const views = first === last ? [first] : [first, last].filter(({ view }) => view !== 0);
    const site = this.addProtected(instruction, first, last, {
      place,
      views,
      pattern: undefined,
      hasLiveOperands: false,
    });
    if (first !== last) this.straddlers.set(last, [site, ...(this.straddlers.get(last) ?? []).filter(isValid)]);
    return site;
  }

  /** If an earlier instruction here differed only in its numbers, one site with live operands serves for both. */
  private addVolatile(instruction: Instruction | Undefined): Site {
    const { executables } = this;
    const { address, length } = instruction;
    const bytes = [];
    for (let at = address; at < address + length; at++) bytes.push(this.bus.fetch(at));
    const twin = instruction.operation && this.volatileSites.twinOf(instruction);
    let site: Site;
    if (twin) {
      this.drop(twin);
      const { operands, fixedBytes } = liveFormOf(instruction, bytes, this.decode);
      const executable = prepareLive(instruction, operands, executables.fetchTimeOf(instruction));
      site = this.createSite(instruction, executable, checking(address, fixedBytes, true), true);
    } else
      site = this.createSite(instruction, executables.sharedFor(instruction), checking(address, bytes, false), true);
    const surplus = this.volatileSites.add(site);
    if (surplus) this.drop(surplus);
    return site;
  }

  private uncachedSite(instruction: Instruction | Undefined): Site {
    const executable = prepare(instruction, this.executables.fetchTimeOf(instruction));
    return this.createSite(instruction, executable, undefined, false);
  }

  private createSite(
    { address, length, operation }: Instruction | Undefined,
    executable: Executable,
    presence: Presence | undefined,
    isCached: boolean,
  ): Site {
    const hooked = this.hleHook?.covers(address) === true;
    const canTranslate = isCached && operation !== undefined && !this.breakpoints.has(address) && !hooked;
    const site = new Site(address, (address + length) & this.layout.addressMask, executable, presence, canTranslate);
    site.valid = isCached;
    site.hooked = hooked;
    return site;
  }
}

const checking = (place: number, bytes: readonly (number | undefined)[], hasLiveOperands: boolean): Presence => ({
  place,
  views: NO_VIEWS,
  pattern: new BytePattern(place, bytes),
  hasLiveOperands,
});

const isValid = ({ valid }: Site): boolean => valid;
