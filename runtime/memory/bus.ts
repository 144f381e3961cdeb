// The bus carries out the reads and writes of the CPU and of micro DMA, and counts their time. An access to plain
// memory (ROM or RAM) takes the fast path, straight to a flat window in the arena. Any other access takes the slow
// path, a byte at a time, to the handler that the machine's memory map gives.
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
  /** Each access adds its time, in states, to this count. */
  states: number;
  read(address: number, size: Size): number;
  /** `modifying` is true for the write of a read-modify-write instruction. */
  write(address: number, size: Size, value: number, modifying: boolean): void;
}

/** Handles the accesses that are not to plain memory, a byte at a time. */
export interface Handler {
  read(address: number): number;
  /** `modifying` is true for the write of a read-modify-write instruction. */
  write(address: number, byte: number, modifying: boolean): void;
  /** A read with no side effect. */
  peek(address: number): number;
}

/** What is mapped at one page of `PAGE_SIZE` addresses, and how fast it is. */
export interface Page {
  readonly timing: BusTiming;
  /** The memory that is mapped here, if any, and the page's offset in that memory. */
  readonly storage?: { readonly memory: Memory; readonly offset: number };
  /** Handles every access if the page has no storage, and the writes if the storage is ROM. */
  readonly handler: Handler;
}

export interface MemoryMap {
  /** `address` is that of the page's first byte. The map's owner must call `Bus.remap` whenever the result changes. */
  pageAt(address: number): Page;
}

/** A cache of decoded instructions, which the bus tells when they go out of date. */
interface CodeListener {
  /** A store has changed a byte that `Bus.writeProtectCode` protected. */
  overwritten(address: number): void;
  /** The memory map has changed, so all decoded instructions are out of date. */
  remapped(): void;
}

/** A range of RAM that has one speed and holds no code. `start` and `end` (exclusive) are multiples of 4. */
export interface RamSpan {
  readonly start: number;
  readonly end: number;
  /** The attribute bytes of any aligned 32-bit word in this span. */
  readonly attributes: number;
}

export type AccessListener = (kind: 'read' | 'write', address: number, size: Size, value: number) => void;

/** A page that has been used since the last `remap`. */
interface MappedPage extends Page {
  readonly start: number;
  /**
   * Where the page's bytes are in the window. This is `start`, except for mirrored RAM, whose mirrors all share the
   * address of the mirror that was used first.
   */
  readonly home: number;
}

const OFFSET_MASK = PAGE_SIZE - 1;

const isSamePage = (a: Page, b: Page): boolean =>
  a.timing.width === b.timing.width &&
  a.timing.waits === b.timing.waits &&
  a.storage?.memory === b.storage?.memory &&
  a.storage?.offset === b.storage?.offset &&
  a.handler === b.handler;

// The masks are tables by access size, so that the fast path computes nothing.
const bySize = (make: (size: Size) => number): Int32Array => Int32Array.of(0, make(1), make(2), 0, make(4));
const MAY_READ = bySize((size) => permissionMask(size, false));
const MAY_WRITE = bySize((size) => permissionMask(size, true));
const READ_SIGNATURE = bySize((size) => signatureMask(size, false));
const WRITE_SIGNATURE = bySize((size) => signatureMask(size, true));

/**
 * The address space. On first use, a page of memory is copied to its own address in the flat window, so that an access
 * needs no address translation. `remap` copies the pages back.
 */
export class Bus implements DataBus {
  states = 0;
  /** The address of each access since `accessCount` was cleared. The engine profiles instructions with this log. */
  readonly addresses = new Int32Array(4);
  /** The signature of each logged access, or 0 if the access was not to plain memory. */
  readonly signatures = new Int32Array(4);
  accessCount = 0;
  /** The address of the byte that the slow path is accessing, or -1 between such accesses. */
  slowAddress = -1;
  /** Whether the access at `slowAddress` is a write. */
  slowIsWrite = false;
  /** Called for every data access that the interpreter or micro DMA makes. */
  listener: AccessListener | undefined;
  code: CodeListener | undefined;
  private readonly window: Uint8Array;
  private readonly attributes: Uint8Array;
  /** The two views extend past the address space, so that four bytes can be loaded at the last address. */
  private readonly windowView: DataView;
  private readonly attributesView: DataView;
  private readonly pages = new Map<number, MappedPage>();
  /** The page that was looked up last. It is nearly always the page of the I/O registers. */
  private lastPage: MappedPage | undefined;
  /** The address in the window of each mapped page of RAM, by the page's bytes in its `Memory`. */
  private readonly homes = new Map<Uint8Array, number>();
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

  /** Writes by the slow path, which works for any address. It does not call the listener. */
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

  /** Reads a byte of an instruction. It adds no states, as the fetch is part of the instruction's time. */
  readonly fetch = (address: number): number => {
    address &= this.addressMask;
    if (this.attributes[address] & READABLE) return this.window[address];
    const page = this.pageOf(address);
    return page.storage ? this.window[page.home + (address & OFFSET_MASK)] : page.handler.read(address);
  };

  /** Reads a byte with no side effect, and in no time. */
  peek(address: number): number {
    const page = this.pageOf(address);
    return page.storage ? this.window[page.home + (address & OFFSET_MASK)] : page.handler.peek(address);
  }

  /**
   * Writes to memory from outside the chip, ROM included. If an address has no memory, it writes nothing and returns
   * the first such address.
   */
  load(address: number, bytes: Uint8Array, map = this.map): number | undefined {
    const pieces = [];
    for (let done = 0; done < bytes.length;) {
      const offset = (address + done) & OFFSET_MASK;
      const start = address + done - offset;
      const storage = start > this.addressMask ? undefined : map.pageAt(start).storage;
      if (!storage) return address + done;
      pieces.push({ storage, offset, part: bytes.subarray(done, (done += PAGE_SIZE - offset)) });
    }
    // The window may hold a copy of a ROM page at each of its mirrors, so drop them all.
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

  /**
   * Write-protects the bytes of an instruction, so that a store to them is reported to `code`. Returns false if they
   * are not plain memory, as they could then change unnoticed.
   */
  writeProtectCode(address: number, length: number): boolean {
    for (let at = address; at < address + length; at++) if (!(this.attributes[at] & READABLE)) return false;
    for (let at = address; at < address + length; at++) this.attributes[at] &= ~WRITABLE;
    return true;
  }

  /** The signature that an access would have. It is 0 until the page has been used. */
  signatureAt(address: number, size: Size, writing: boolean): number {
    return this.attributesView.getInt32(address, true) & signatureMask(size, writing);
  }

  /** The span of RAM around an address, up to `radius` bytes to either side. The span may be empty. */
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

  /** Brings every `Memory` up to date with the window. */
  writeBack(): void {
    for (const [page, home] of this.homes) page.set(this.window.subarray(home, home + PAGE_SIZE));
  }

  /** Whether every page that has been used is still mapped as it was. */
  matchesMap(): boolean {
    for (const [start, page] of this.pages) if (!isSamePage(page, this.map.pageAt(start))) return false;
    return true;
  }

  /** Drops all mapped pages, and all code that was decoded from them. */
  remap(): void {
    this.writeBack();
    for (const address of this.pages.keys()) this.attributes.fill(0, address, address + PAGE_SIZE);
    this.pages.clear();
    this.lastPage = undefined;
    this.homes.clear();
    this.code?.remapped();
  }

  /** Logs an access and returns whether it can take the fast path. If it can, its time is added to `states`. */
  private tryFastAccess(address: number, permission: number, signatureBits: number): boolean {
    if (this.attributes[address] === 0) this.pageOf(address);
    const signature = this.attributesView.getInt32(address, true) & signatureBits;
    const plain = (signature & permission) === permission;
    if (plain) this.states += statesOf(signature);
    this.addresses[this.accessCount & 3] = address;
    this.signatures[this.accessCount++ & 3] = plain ? signature : 0;
    return plain;
  }

  /** Reads by the slow path, which works for any address. It does not call the listener. */
  readBytes(address: number, size: Size): number {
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

  /** Adds the time of one byte of a slow access to `states`, and returns the byte's page. */
  private chargeByte(address: number, index: number): MappedPage {
    const page = this.pageOf((this.slowAddress = address));
    this.states += byteStates(page.timing, address, index === 0, this.busCycle);
    return page;
  }

  /** Stores a byte of RAM in the window, and reports it if that changes a decoded instruction. */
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

  /** Asks the map for a page. If the page is memory, copies it into the window and sets its attributes. */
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

  /** Memory that is too slow for the attribute's timing fields gets 0, and so takes the slow path. */
  private attributeAt(address: number, timing: BusTiming, permission: number): number {
    const first = byteStates(timing, address, true, this.busCycle);
    if (first > MAX_BYTE_STATES) return 0;
    return permission | timingAttribute(first, byteStates(timing, address, false, this.busCycle));
  }
}
