// The cache of pages. It maps each page into the window when the page is first used, and follows the changes of the
// memory map. A page is mapped in one of two ways:
//
// - A direct page has its bytes and attributes at its own address, so an access needs no address translation. If the
//   memory map changes the page, the page is evicted, with the code that was decoded from it.
// - A banked page is one that firmware keeps switching, or a mirror of RAM that is mapped elsewhere. It has one view
//   for each thing that has been there, and the page table of the present mapping says which view counts. Views stay
//   when the map changes, and so does their code.
import { BANKED_START, MAX_VIEWS } from './arena.js';
import { OFFSET_MASK, PAGE_SIZE, type Memory } from './memory.js';
import { PageTables } from './page-tables.js';
import { isSamePage, plainStorageOf, type MemoryMap, type Page, type Storage } from './page.js';
import { placeOfView, type Frame, type MappedPage, type Window } from './window.js';

/** A cache of decoded instructions, which is told when they go out of date. */
export interface CodeListener {
  /** A store has reached a byte that is write-protected as code. */
  written(frame: Frame, offset: number, changed: boolean): void;
  /** A direct page has been evicted. */
  evicted(page: MappedPage): void;
  /** Some bytes of a direct page have lost a permission, because they are watched. */
  restricted(page: MappedPage): void;
  /** The first page has become banked. */
  bankingBegan(): void;
  /** All pages have been dropped. */
  flush(): void;
}

/**
 * Firmware is taken to switch banks once it has returned to earlier mappings this often. Start-up code changes the map
 * too, but it does not go back and forth, so its pages stay direct.
 */
const RETURNS_BEFORE_BANKING = 8;

/** How many evicted pages the log of direct pages may hold before `dropRom` empties it by a flush. */
const MAX_STALE_PAGES = 4096;

export class PageCache {
  code: CodeListener | undefined = undefined;
  /** Called when a page that was in use may no longer be present. */
  onRemap: (() => void) | undefined = undefined;
  hasBankedPages = false;
  readonly tables: PageTables;
  private readonly direct = new Map<number, MappedPage>();
  /** The direct pages, oldest first. It includes those that have been evicted since the page tables were cleared. */
  private directLog: MappedPage[] = [];
  /** The direct page that was looked up last. */
  private lastDirect: MappedPage | undefined = undefined;
  /** The views of each banked page, by its start. */
  private readonly banked = new Map<number, MappedPage[]>();
  /** The views by number. No view has the number 0. */
  private views: (MappedPage | undefined)[] = [undefined];
  /** The frames that pages may share, by their `stored` bytes. A direct page of ROM has a copy of its own instead. */
  private readonly frames = new Map<Uint8Array, Frame>();
  /** The next free home in the window, past the address space. There is room for one frame for each view. */
  private freeHome = BANKED_START;
  private returns = 0;

  constructor(
    buffer: ArrayBufferLike,
    private readonly window: Window,
    private readonly map: MemoryMap,
  ) {
    this.tables = new PageTables(buffer);
  }

  /** Whether mapping one more page may cause a `flush`. */
  get isFull(): boolean {
    return this.views.length === MAX_VIEWS;
  }

  /** The page at an address. It is mapped if it is not in use yet. */
  pageOf(address: number): MappedPage {
    const start = address & ~OFFSET_MASK;
    const { lastDirect } = this;
    if (lastDirect !== undefined && lastDirect.start === start) return lastDirect;
    const page = this.direct.get(start);
    return page ? (this.lastDirect = page) : (this.viewAt(start) ?? this.mapIn(start));
  }

  /** The present view at an address, if the page is banked and has that view already. */
  viewAt(address: number): MappedPage | undefined {
    const known = this.views[this.tables.viewAt(address)];
    if (known) return known;
    const start = address & ~OFFSET_MASK;
    const views = this.banked.get(start);
    if (!views) return undefined;
    const page = this.map.pageAt(start);
    const found = views.find((view) => isSamePage(view, page));
    if (found) this.tables.setView(start, found.view);
    return found;
  }

  /** Whether a page is still mapped, and is what its address shows in the present mapping. */
  isPresent(page: MappedPage): boolean {
    return (page.view === 0 ? this.direct.get(page.start) : this.viewAt(page.start)) === page;
  }

  /** The direct pages, and the views of all mappings. */
  allPages(): MappedPage[] {
    return [...this.direct.values(), ...this.views].filter((page) => page !== undefined);
  }

  /** Every view at an address, in any mapping. */
  allViewsAt(address: number): readonly MappedPage[] {
    return this.banked.get(address & ~OFFSET_MASK) ?? [];
  }

  /** The frame of a page of RAM, if the window holds it. */
  frameOf({ memory, offset }: Storage): Frame | undefined {
    return this.frames.get(memory.page(offset));
  }

  /**
   * Call it when the memory map may have changed. The two arguments name the mapping: whenever they are the same, the
   * map must be the same too, until `forgetMappings`.
   */
  switchTo(setting: object, pins: number): void {
    const { tables } = this;
    const before = tables.current;
    if (!tables.select(setting, pins)) {
      if (tables.isFull) this.forgetMappings();
      tables.add(setting, pins);
    } else if (tables.current !== before) this.noteReturn();
    if (tables.current.checkedPages < this.directLog.length) this.evictChangedPages();
    this.onRemap?.();
  }

  /** Call it before `switchTo`, if the map has changed in a way that the names of the mappings do not show. */
  forgetMappings(): void {
    this.tables.clear();
    this.directLog = [...this.direct.values()];
    // The new mapping may well be an earlier one.
    if (this.directLog.length > 0) this.noteReturn();
  }

  /**
   * Drops the pages of a ROM whose bytes or handler have changed, and the code that was decoded from them. The pages do
   * not become banked, so they are as fast as before when they are mapped again.
   */
  dropRom(memory: Memory): void {
    const shows = (page: MappedPage | undefined): boolean => page?.storage?.memory === memory;
    if (this.views.some(shows) || this.directLog.length - this.direct.size > MAX_STALE_PAGES) return this.flush();
    for (const page of this.direct.values()) if (shows(page)) this.unmap(page);
    this.onRemap?.();
  }

  /** Brings every `Memory` up to date with the window. */
  writeBack(): void {
    for (const frame of this.frames.values()) this.window.writeBack(frame);
  }

  /** Drops all pages, and all code that was decoded from them. */
  flush(): void {
    this.writeBack();
    for (const page of this.allPages()) this.window.close(page);
    this.direct.clear();
    this.lastDirect = undefined;
    this.banked.clear();
    this.hasBankedPages = false;
    this.views = [undefined];
    this.frames.clear();
    this.freeHome = BANKED_START;
    this.returns = 0;
    this.forgetMappings();
    this.code?.flush();
    this.onRemap?.();
  }

  private noteReturn(): void {
    if (this.returns < RETURNS_BEFORE_BANKING) this.returns++;
  }

  private evictChangedPages(): void {
    const { directLog } = this;
    const mapping = this.tables.current;
    while (mapping.checkedPages < directLog.length) {
      const page = directLog[mapping.checkedPages++];
      if (this.direct.get(page.start) === page && !isSamePage(page, this.map.pageAt(page.start))) this.evict(page);
    }
  }

  private evict(page: MappedPage): void {
    this.unmap(page);
    if (this.returns < RETURNS_BEFORE_BANKING) return;
    if (!this.hasBankedPages) this.code?.bankingBegan();
    this.setViews(page.start, []);
  }

  private unmap(page: MappedPage): void {
    const { start, frame } = page;
    this.direct.delete(start);
    this.lastDirect = undefined;
    this.window.close(page);
    if (frame?.writable) this.release(frame, page);
    this.code?.evicted(page);
  }

  /** Frees the place of an evicted page of RAM in the window. Its bytes stay in the window if a view shows them. */
  private release(frame: Frame, evicted: MappedPage): void {
    frame.pages = frame.pages.filter((page) => page !== evicted);
    if (frame.pages.length > 0) return this.window.move(frame, this.allocateHome());
    this.window.writeBack(frame);
    this.frames.delete(frame.stored);
  }

  private mapIn(start: number): MappedPage {
    if (this.isFull) this.flush();
    const page = this.map.pageAt(start);
    const { storage } = page;
    const isMirror = storage?.memory.writable && this.frameOf(storage);
    return isMirror || this.banked.has(start) ? this.mapView(start, page) : this.mapDirect(start, page);
  }

  private mapDirect(start: number, page: Page): MappedPage {
    const storage = plainStorageOf(page);
    const frame = storage && this.window.load(storage, start);
    if (frame?.writable) this.frames.set(frame.stored, frame);
    const mapped = this.open(page, start, 0, frame);
    this.direct.set(start, mapped);
    this.directLog.push(mapped);
    return mapped;
  }

  private mapView(start: number, page: Page): MappedPage {
    const storage = plainStorageOf(page);
    const frame = storage && (this.frameOf(storage) ?? this.window.load(storage, this.allocateHome()));
    if (frame) this.frames.set(frame.stored, frame);
    const mapped = this.open(page, start, this.views.length, frame);
    this.views.push(mapped);
    this.setViews(start, [...this.allViewsAt(start), mapped]);
    this.tables.setView(start, mapped.view);
    return mapped;
  }

  private setViews(start: number, views: MappedPage[]): void {
    this.banked.set(start, views);
    this.hasBankedPages = true;
  }

  private open(source: Page, start: number, view: number, frame: Frame | undefined): MappedPage {
    const {
      timing: { width, waits },
      storage,
      handler,
      monitor,
    } = source;
    const place = view === 0 ? start : placeOfView(view);
    const page = { timing: { width, waits }, storage, handler, monitor, start, view, place, frame };
    frame?.pages.push(page);
    this.window.open(page);
    return page;
  }

  private allocateHome(): number {
    return (this.freeHome += PAGE_SIZE) - PAGE_SIZE;
  }
}
