import type { CpuDescription, Size } from '../../generated/support/cpu-description.js';
import { byteStates, type BusTiming } from './timing.js';
import { ArenaOffset, type Arena } from './arena.js';
import {
  MAX_BYTE_STATES,
  permissionMask,
  READABLE,
  signatureMask,
  statesOf,
  timingAttribute,
  WRITABLE,
} from './attributes.js';
import { PAGE_SIZE, type Memory } from './memory.js';

/** Memory as the interpreter sees it. */
export interface DataBus {
  /** Each access adds its time to this. */
  states: number;
  read(address: number, size: Size): number;
  /** `modifying`: the same instruction has read this address. */
  write(address: number, size: Size, value: number, modifying: boolean): void;
}

/** Takes the accesses that are not to plain memory, a byte at a time. */
export interface Handler {
  read(address: number): number;
  /** `modifying`: the same instruction has read this address. */
  write(address: number, byte: number, modifying: boolean): void;
  /** A read with no side effect. */
  peek(address: number): number;
  /** Whether a read changes nothing, and gives the same until the next event or other access to a handler. */
  isSteady?(address: number): boolean;
}

/** What answers at `PAGE_SIZE` addresses, and how fast. */
export interface Page {
  readonly timing: BusTiming;
  /** The memory there, and the page's offset in it. */
  readonly storage?: { readonly memory: Memory; readonly offset: number };
  /** Gets everything if there is no storage, and the writes if it is ROM. */
  readonly handler: Handler;
}

export interface MemoryMap {
  /** `address` is that of the page's first byte. Call `Bus.remap` whenever the answers change. */
  pageAt(address: number): Page;
}

/** Keeps decoded instructions, and must hear when they go out of date. */
export interface CodeListener {
  overwritten(address: number): void;
  remapped(): void;
}

/** RAM of one speed with no code in it, from `start` up to `end`. Both are multiples of 4. */
export interface RamSpan {
  readonly start: number;
  readonly end: number;
  /** Those of any four of its bytes from such a multiple. */
  readonly attributes: number;
}

export type AccessListener = (kind: 'read' | 'write', address: number, size: Size, value: number) => void;

interface MappedPage extends Page {
  readonly start: number;
  /** Where its bytes are in the window: at its own address, or at that of the mirror that was used first. */
  readonly home: number;
}

const OFFSET_MASK = PAGE_SIZE - 1;

const isSamePage = (a: Page, b: Page): boolean =>
  a.timing.width === b.timing.width &&
  a.timing.waits === b.timing.waits &&
  a.storage?.memory === b.storage?.memory &&
  a.storage?.offset === b.storage?.offset &&
  a.handler === b.handler;

// By size, so that the fast path computes nothing.
const bySize = (make: (size: Size) => number): Int32Array => Int32Array.of(0, make(1), make(2), 0, make(4));
const MAY_READ = bySize((size) => permissionMask(size, false));
const MAY_WRITE = bySize((size) => permissionMask(size, true));
const READ_SIGNATURE = bySize((size) => signatureMask(size, false));
const WRITE_SIGNATURE = bySize((size) => signatureMask(size, true));

/**
 * The address space. A page of memory is copied, on first use, to its own address in a flat window, so that an access
 * needs no translation; `remap` copies it back.
 */
export class Bus implements DataBus {
  states = 0;
  /** For each access since `accessCount` was cleared: its address, and its signature or 0 if it was not to plain memory. */
  readonly addresses = new Int32Array(4);
  readonly signatures = new Int32Array(4);
  accessCount = 0;
  /** The byte that is being reached the slow way, or -1 between such accesses. */
  slowAddress = -1;
  slowIsWrite = false;
  /** Hears of every data access that the interpreter or micro DMA makes. */
  listener: AccessListener | undefined;
  code: CodeListener | undefined;
  private readonly window: Uint8Array;
  private readonly attributes: Uint8Array;
  /** These reach a few bytes further, so that four can be loaded at the last address. */
  private readonly windowView: DataView;
  private readonly attributesView: DataView;
  private readonly pages = new Map<number, MappedPage>();
  /** The one that was looked up last, which is nearly always the registers'. */
  private lastPage: MappedPage | undefined;
  private readonly homes = new Map<Uint8Array, number>();
  /** The addresses of registers that read like memory for now. It never shrinks, as that would allocate. */
  private readonly cachedAddresses: number[] = [];
  private cachedCount = 0;
  private readonly addressMask: number;
  private readonly busCycle: number;

  constructor(
    { buffer }: Arena,
    cpu: CpuDescription,
    private readonly map: MemoryMap,
  ) {
    this.addressMask = 2 ** cpu.addressBits - 1;
    this.busCycle = cpu.timing.busCycle;
    this.window = new Uint8Array(buffer, ArenaOffset.window, this.addressMask + 1);
    this.attributes = new Uint8Array(buffer, ArenaOffset.attributes, this.addressMask + 1);
    this.windowView = new DataView(buffer, ArenaOffset.window);
    this.attributesView = new DataView(buffer, ArenaOffset.attributes);
  }

  read(address: number, size: Size): number {
    const value = this.tryFastAccess(address, MAY_READ[size], READ_SIGNATURE[size])
      ? this.windowView.getInt32(address, true) & (-1 >>> (32 - size * 8))
      : this.readBytes(address, size);
    this.listener?.('read', address, size, value);
    return value;
  }

  write(address: number, size: Size, value: number, modifying = false): void {
    this.listener?.('write', address, size, value & (-1 >>> (32 - size * 8)));
    if (!this.tryFastAccess(address, MAY_WRITE[size], WRITE_SIGNATURE[size]))
      this.writeBytes(address, size, value, modifying);
    else if (size === 4) this.windowView.setInt32(address, value, true);
    else if (size === 2) this.windowView.setInt16(address, value, true);
    else this.window[address] = value;
  }

  /** The slow way, which is right for any address. It tells no listener. */
  writeBytes(address: number, size: Size, value: number, modifying: boolean): void {
    this.slowIsWrite = true;
    for (let index = 0; index < size; index++) {
      const at = (address + index) & this.addressMask;
      const byte = (value >> (index * 8)) & 0xff;
      const page = this.chargeByte(at, index);
      if (page.storage?.memory.writable) this.store(page.home + (at & OFFSET_MASK), byte);
      else page.handler.write(at, byte, modifying);
    }
    this.slowAddress = -1;
  }

  /** Reads a byte of an instruction. Its time is part of the instruction's. */
  readonly fetch = (address: number): number => {
    address &= this.addressMask;
    if (this.attributes[address] & READABLE) return this.window[address];
    const page = this.pageOf(address);
    return page.storage ? this.window[page.home + (address & OFFSET_MASK)] : page.handler.read(address);
  };

  peek(address: number): number {
    const page = this.pageOf(address);
    return page.storage ? this.window[page.home + (address & OFFSET_MASK)] : page.handler.peek(address);
  }

  /** Changes memory from outside, ROM included. Gives the first address that has no memory, if there is one. */
  load(address: number, bytes: Uint8Array, map = this.map): number | undefined {
    const pieces = [];
    for (let done = 0; done < bytes.length;) {
      const offset = (address + done) & OFFSET_MASK;
      const start = address + done - offset;
      const storage = start > this.addressMask ? undefined : map.pageAt(start).storage;
      if (!storage) return address + done;
      pieces.push({ storage, offset, part: bytes.subarray(done, (done += PAGE_SIZE - offset)) });
    }
    // ROM may be in the window at any of its mirrors.
    if (pieces.some(({ storage }) => !storage.memory.writable)) this.remap();
    for (const { storage, offset, part } of pieces) {
      const page = storage.memory.page(storage.offset);
      const home = this.homes.get(page);
      if (home === undefined) page.set(part, offset);
      else part.forEach((byte, index) => this.store(home + offset + index, byte));
    }
    return undefined;
  }

  hasMemoryAt(address: number): boolean {
    return this.pageOf(address).storage !== undefined;
  }

  timingAt(address: number): BusTiming {
    return this.pageOf(address).timing;
  }

  /** Has stores to these bytes reported to the code's owner. False if they can change in ways that are not seen. */
  writeProtectCode(address: number, length: number): boolean {
    for (let at = address; at < address + length; at++) if (!(this.attributes[at] & READABLE)) return false;
    for (let at = address; at < address + length; at++) this.attributes[at] &= ~WRITABLE;
    return true;
  }

  /** The signature that an access would have, if its page has been used. */
  signatureAt(address: number, size: Size, writing: boolean): number {
    return this.attributesView.getInt32(address, true) & signatureMask(size, writing);
  }

  /** The span that holds an address, as far as `reach` to either side. It may be empty. */
  plainRamAround(address: number, radius: number): RamSpan {
    const attributesAt = (at: number): number => {
      if (at < 0 || at > this.addressMask) return 0;
      if (this.attributes[at] === 0) this.pageOf(at);
      return this.attributesView.getInt32(at, true);
    };
    const middle = address & ~3;
    const attributes = attributesAt(middle);
    let [start, end] = [middle, middle];
    if ((attributes & MAY_WRITE[4]) !== MAY_WRITE[4]) return { start, end, attributes };
    while (start > middle - radius && attributesAt(start - 4) === attributes) start -= 4;
    while (end < middle + radius && attributesAt(end) === attributes) end += 4;
    return { start, end, attributes };
  }

  /** A read that, if it is of a steady register, lets translated code read that like memory until `retract`. */
  readAndCache(address: number, size: Size): number {
    const { storage, handler, timing } = this.pageOf(address);
    let steady = !storage && (address & OFFSET_MASK) + size <= PAGE_SIZE;
    for (let at = address; steady && at < address + size; at++) steady = handler.isSteady?.(at) === true;
    if (!steady) this.invalidateReadCache();
    const value = this.readBytes(address, size);
    for (let index = 0; steady && index < size; index++) {
      const at = address + index;
      this.window[at] = value >> (index * 8);
      if (this.attributes[at] === 0) this.cachedAddresses[this.cachedCount++] = at;
      this.attributes[at] = this.attributeAt(at, timing, READABLE);
    }
    return value;
  }

  invalidateReadCache(): void {
    while (this.cachedCount > 0) this.attributes[this.cachedAddresses[--this.cachedCount]] = 0;
  }

  /** Brings every `Memory` up to date with the window. */
  writeBack(): void {
    for (const [page, home] of this.homes) page.set(this.window.subarray(home, home + PAGE_SIZE));
  }

  /** Whether the map still gives the same answer for every page that has been used. */
  matchesMap(): boolean {
    for (const [start, page] of this.pages) if (!isSamePage(page, this.map.pageAt(start))) return false;
    return true;
  }

  /** Forgets the map, and all code that was decoded under it. */
  remap(): void {
    this.writeBack();
    for (const address of this.pages.keys()) this.attributes.fill(0, address, address + PAGE_SIZE);
    this.pages.clear();
    this.lastPage = undefined;
    this.homes.clear();
    this.code?.remapped();
  }

  /** Charges and notes an access that can go straight to the window; false for any other. */
  private tryFastAccess(address: number, permission: number, signatureBits: number): boolean {
    if (this.attributes[address] === 0) this.pageOf(address);
    const signature = this.attributesView.getInt32(address, true) & signatureBits;
    const plain = (signature & permission) === permission;
    if (plain) this.states += statesOf(signature);
    this.addresses[this.accessCount & 3] = address;
    this.signatures[this.accessCount++ & 3] = plain ? signature : 0;
    return plain;
  }

  private readBytes(address: number, size: Size): number {
    let value = 0;
    this.slowIsWrite = false;
    for (let index = 0; index < size; index++) {
      const at = (address + index) & this.addressMask;
      const page = this.chargeByte(at, index);
      value |= (page.storage ? this.window[page.home + (at & OFFSET_MASK)] : page.handler.read(at)) << (index * 8);
    }
    this.slowAddress = -1;
    return value;
  }

  /** Charges one byte of an access. */
  private chargeByte(address: number, index: number): MappedPage {
    const page = this.pageOf((this.slowAddress = address));
    this.states += byteStates(page.timing, address, index === 0, this.busCycle);
    return page;
  }

  private store(home: number, byte: number): void {
    if (this.window[home] === byte) return;
    this.window[home] = byte;
    if ((this.attributes[home] & (READABLE | WRITABLE)) !== READABLE) return;
    this.attributes[home] |= WRITABLE;
    this.code?.overwritten(home);
  }

  private pageOf(address: number): MappedPage {
    const start = address & ~OFFSET_MASK;
    const { lastPage } = this;
    if (lastPage !== undefined && lastPage.start === start) return lastPage;
    return (this.lastPage = this.pages.get(start) ?? this.mapIn(start));
  }

  private mapIn(start: number): MappedPage {
    const { timing, storage, handler } = this.map.pageAt(start);
    let home = start;
    if (storage) {
      const { memory, offset } = storage;
      const bytes = memory.page(offset);
      if (memory.writable) this.homes.set(bytes, (home = this.homes.get(bytes) ?? start));
      if (home === start) {
        const permission = memory.writable ? READABLE | WRITABLE : READABLE;
        const pair =
          this.attributeAt(start, timing, permission) | (this.attributeAt(start + 1, timing, permission) << 8);
        this.window.set(bytes, start);
        for (let at = 0; at < PAGE_SIZE; at += 2) this.attributesView.setUint16(start + at, pair, true);
      }
    }
    const page = { start, timing: { width: timing.width, waits: timing.waits }, storage, handler, home };
    this.pages.set(start, page);
    return page;
  }

  /** Memory that is too slow for an attribute to say takes the slow path. */
  private attributeAt(address: number, timing: BusTiming, permission: number): number {
    const first = byteStates(timing, address, true, this.busCycle);
    if (first > MAX_BYTE_STATES) return 0;
    return permission | timingAttribute(first, byteStates(timing, address, false, this.busCycle));
  }
}
