// The window holds the bytes of every page of memory that is in use, and beside it are their attributes. Both are in
// the arena, where translated code reaches them.
import type { Size } from '../../generated/support/cpu-description.js';
import { ArenaOffset, BANKED_START, ViewLayout } from './arena.js';
import { attributeOf, READABLE, WRITABLE } from './attributes.js';
import { PAGE_SIZE } from './memory.js';
import type { Page, Storage } from './page.js';
import { overlaps, type Range } from './range.js';
import { isSameTiming } from './timing.js';

/** A page that is in use. It is either direct, or one view of a banked page (see `page-cache.ts`). */
export interface MappedPage extends Page {
  readonly start: number;
  /** The view's number, or 0 if the page is direct. */
  readonly view: number;
  /** Where the page's attributes are. For a direct page, this is `start`. */
  readonly place: number;
  /** Undefined if the page has no storage, or is intercepted. */
  readonly frame: Frame | undefined;
}

/** Whether two pages show one memory at one speed, and are as far apart in it as their addresses are. */
export const isSameBank = (a: MappedPage, b: MappedPage): boolean =>
  isSameTiming(a.timing, b.timing) &&
  a.monitor === b.monitor &&
  a.storage?.memory === b.storage?.memory &&
  (a.storage?.offset ?? 0) - a.start === (b.storage?.offset ?? 0) - b.start;

/** A page of a memory, while its bytes are in the window. */
export class Frame {
  /** The pages that show these bytes. */
  pages: MappedPage[] = [];
  /** For RAM: 1 for each byte that is write-protected because it holds a decoded instruction. */
  code: Uint8Array | undefined = undefined;
  /** 1 for each byte that is write-protected because its value is watched. */
  watched: Uint8Array | undefined = undefined;

  constructor(
    /** The page in its `Memory`, which is out of date until the frame is written back. */
    readonly stored: Uint8Array,
    readonly writable: boolean,
    /** Where the bytes are in the window. */
    public home: number,
  ) {}
}

/** Addresses whose attributes lack this permission, because accesses to them are watched. */
export interface Denial extends Range {
  readonly permission: number;
}

export const placeOfView = (view: number): number => BANKED_START + view * ViewLayout.size;

export class Window {
  readonly bytes: Uint8Array;
  readonly attributes: Uint8Array;
  readonly bytesView: DataView;
  readonly attributesView: DataView;
  denials: readonly Denial[] = [];

  constructor(
    buffer: ArrayBufferLike,
    private readonly busCycle: number,
  ) {
    this.bytes = new Uint8Array(buffer, ArenaOffset.window, ArenaOffset.attributes - ArenaOffset.window);
    this.attributes = new Uint8Array(buffer, ArenaOffset.attributes, ArenaOffset.pageTables - ArenaOffset.attributes);
    this.bytesView = new DataView(buffer, ArenaOffset.window);
    this.attributesView = new DataView(buffer, ArenaOffset.attributes);
  }

  put(home: number, size: Size, value: number): void {
    if (size === 4) this.bytesView.setInt32(home, value, true);
    else if (size === 2) this.bytesView.setInt16(home, value, true);
    else this.bytesView.setInt8(home, value);
  }

  /** Copies a page of memory into the window. */
  load({ memory, offset }: Storage, home: number): Frame {
    const stored = memory.page(offset);
    this.bytes.set(stored, home);
    return new Frame(stored, memory.writable, home);
  }

  writeBack({ stored, writable, home }: Frame): void {
    if (writable) stored.set(this.bytes.subarray(home, home + PAGE_SIZE));
  }

  move(frame: Frame, home: number): void {
    this.bytes.copyWithin(home, frame.home, frame.home + PAGE_SIZE);
    frame.home = home;
    for (const page of frame.pages) this.pointAtHome(page, frame);
  }

  /** Sets a page's attributes, which opens its memory to the fast path. */
  open(page: MappedPage): void {
    const { frame, place } = page;
    if (!frame) return;
    this.pointAtHome(page, frame);
    const pair = this.attributeIn(page, frame, 0) | (this.attributeIn(page, frame, 1) << 8);
    if (frame.code || this.isWatched(page)) this.updateAttributes(page);
    else for (let at = 0; at < PAGE_SIZE; at += 4) this.attributesView.setInt32(place + at, pair | (pair << 16), true);
  }

  close({ place }: MappedPage): void {
    this.attributes.fill(0, place, place + PAGE_SIZE);
  }

  /** Write-protects bytes of RAM as code, in every page that shows them. `to` is exclusive. */
  protectCode(frame: Frame, from: number, to: number): void {
    const { attributes } = this;
    const { pages } = frame;
    const code = (frame.code ??= new Uint8Array(PAGE_SIZE));
    for (let offset = from; offset < to; offset++) {
      code[offset] = 1;
      for (let index = 0; index < pages.length; index++) attributes[pages[index].place + offset] &= ~WRITABLE;
    }
  }

  unprotectCode(frame: Frame, offset: number): void {
    if (frame.code) frame.code[offset] = 0;
    for (const page of frame.pages) this.updateAttribute(page, frame, offset);
  }

  isWatched({ start, frame }: MappedPage): boolean {
    return frame?.watched !== undefined || this.denials.some((denial) => overlaps(denial, start, PAGE_SIZE));
  }

  updateAttributes(page: MappedPage): void {
    if (page.frame) for (let at = 0; at < PAGE_SIZE; at++) this.updateAttribute(page, page.frame, at);
  }

  private pointAtHome({ view, place }: MappedPage, { home }: Frame): void {
    if (view !== 0) this.attributesView.setInt32(place + ViewLayout.home, home, true);
  }

  private updateAttribute(page: MappedPage, frame: Frame, offset: number): void {
    this.attributes[page.place + offset] = this.attributeIn(page, frame, offset);
  }

  private attributeIn(
    { start, timing, monitor }: MappedPage,
    { writable, code, watched }: Frame,
    offset: number,
  ): number {
    let permission = writable && !monitor && !code?.[offset] && !watched?.[offset] ? READABLE | WRITABLE : READABLE;
    for (const denial of this.denials) if (overlaps(denial, start + offset, 1)) permission &= ~denial.permission;
    return attributeOf(offset, timing, this.busCycle, permission);
  }
}
