// The bus carries out the reads and writes of the CPU and of micro DMA, and counts their time. An access to plain
// memory (ROM or RAM) takes the fast path, straight to the window. Any other access takes the slow path, a byte at a
// time, to the handler that the machine's memory map gives.
import type { CpuDescription, Size } from '../../generated/support/cpu-description.js';
import type { Arena } from './arena.js';
import { permissionMask, READABLE, signatureMask, statesOf } from './attributes.js';
import { OFFSET_MASK, PAGE_SIZE } from './memory.js';
import { PageCache } from './page-cache.js';
import type { MemoryMap, Storage } from './page.js';
import { byteStates, type BusTiming } from './timing.js';
import { Window, type Frame, type MappedPage } from './window.js';

/** Memory as the interpreter sees it. */
export interface DataBus {
  /** Each access adds its time, in states, to this count. */
  states: number;
  read(address: number, size: Size): number;
  /** `modifying` is true for the write of a read-modify-write instruction. */
  write(address: number, size: Size, value: number, modifying: boolean): void;
  /** Reads a byte of an instruction. It adds no states, as the fetch is part of the instruction's time. */
  fetch(address: number): number;
}

export type AccessListener = (kind: 'read' | 'write', address: number, size: Size, value: number) => void;

// The masks are tables by access size, so that the fast path computes nothing.
const bySize = (make: (size: Size) => number): Int32Array => Int32Array.of(0, make(1), make(2), 0, make(4));
const MAY_READ = bySize((size) => permissionMask(size, false));
const MAY_WRITE = bySize((size) => permissionMask(size, true));
const READ_SIGNATURE = bySize((size) => signatureMask(size, false));
const WRITE_SIGNATURE = bySize((size) => signatureMask(size, true));

const NOT_PLAIN = -1;

export class Bus implements DataBus {
  states = 0;
  /** The address of each access since `accessCount` was cleared. The engine profiles instructions with this log. */
  readonly addresses = new Int32Array(4);
  /** The signature of each logged access, or 0 if the access was not to plain memory in a direct page. */
  readonly signatures = new Int32Array(4);
  accessCount = 0;
  /** The address of the byte that the slow path is accessing, or -1 between such accesses. */
  slowAddress = -1;
  /** Whether the access at `slowAddress` is a write. */
  slowIsWrite = false;
  /** Called for every data access, except those that translated code makes without the bus. */
  listener: AccessListener | undefined = undefined;
  /** Called when a store has changed a byte whose value is watched. */
  onWatchedChange: (() => void) | undefined = undefined;
  readonly window: Window;
  readonly pageCache: PageCache;
  readonly addressMask: number;
  private readonly busCycle: number;

  constructor(
    { buffer }: Arena,
    cpu: CpuDescription,
    private readonly map: MemoryMap,
  ) {
    this.addressMask = 2 ** cpu.addressBits - 1;
    this.busCycle = cpu.timing.busCycle;
    this.window = new Window(buffer, this.busCycle);
    this.pageCache = new PageCache(buffer, this.window, map);
  }

  read(address: number, size: Size): number {
    const home = this.locate(address, MAY_READ[size], READ_SIGNATURE[size]);
    const value =
      home === NOT_PLAIN
        ? this.readBytes(address, size)
        : this.window.bytesView.getInt32(home, true) & (-1 >>> (32 - size * 8));
    this.listener?.('read', address, size, value);
    return value;
  }

  write(address: number, size: Size, value: number, modifying = false): void {
    this.listener?.('write', address, size, value & (-1 >>> (32 - size * 8)));
    const home = this.locate(address, MAY_WRITE[size], WRITE_SIGNATURE[size]);
    if (home === NOT_PLAIN) this.writeBytes(address, size, value, modifying);
    else this.window.put(home, size, value);
  }

  readonly fetch = (address: number): number => {
    address &= this.addressMask;
    if (this.window.attributes[address] & READABLE) return this.window.bytes[address];
    const { frame, handler } = this.pageCache.pageOf(address);
    return frame ? this.byteIn(frame, address) : (handler.fetch?.(address) ?? handler.read(address));
  };

  /** Reads a byte with no side effect, and in no time. */
  peek(address: number): number {
    const { frame, handler } = this.pageCache.pageOf(address);
    return frame ? this.byteIn(frame, address) : handler.peek(address);
  }

  /**
   * Writes to memory from outside the chip, ROM included. If an address has no memory, it writes nothing and returns
   * the first such address. `lastAddress` is for a `map` that is larger than the CPU's address space.
   */
  load(address: number, bytes: Uint8Array, map = this.map, lastAddress = this.addressMask): number | undefined {
    const pieces = [];
    for (let done = 0; done < bytes.length;) {
      const offset = (address + done) & OFFSET_MASK;
      const start = address + done - offset;
      const storage = start > lastAddress ? undefined : map.pageAt(start).storage;
      if (!storage) return address + done;
      pieces.push({ storage, offset, part: bytes.subarray(done, (done += PAGE_SIZE - offset)) });
    }
    // The window may hold a copy of a ROM page at each of its mirrors, so drop them all.
    if (pieces.some(({ storage }) => !storage.memory.writable)) this.pageCache.flush();
    for (const { storage, offset, part } of pieces) this.writeStorage(storage, offset, part);
    return undefined;
  }

  /** Reads a byte in a page of a memory, whether or not that page is mapped. */
  peekStorage(storage: Storage, offset: number): number {
    const frame = this.pageCache.frameOf(storage);
    return frame ? this.byteIn(frame, offset) : storage.memory.page(storage.offset)[offset];
  }

  /** Writes bytes in a page of RAM, whether or not that page is mapped, or in a page of ROM that is not mapped. */
  writeStorage(storage: Storage, offset: number, bytes: Uint8Array): void {
    const frame = this.pageCache.frameOf(storage);
    if (frame) bytes.forEach((byte, index) => this.store(frame, offset + index, byte));
    else storage.memory.page(storage.offset).set(bytes, offset);
  }

  hasMemoryAt(address: number): boolean {
    return this.pageCache.pageOf(address).storage !== undefined;
  }

  timingAt(address: number): BusTiming {
    return this.pageCache.pageOf(address).timing;
  }

  /**
   * Logs an access. If it can take the fast path, adds its time to `states` and returns its place in the window.
   * Otherwise returns `NOT_PLAIN`.
   */
  private locate(address: number, permission: number, signatureBits: number): number {
    const signature = this.window.attributesView.getInt32(address, true) & signatureBits;
    if ((signature & permission) !== permission) return this.locateByPage(address, permission, signatureBits);
    this.states += statesOf(signature);
    this.log(address, signature);
    return address;
  }

  /** Like `locate`, for a page that may be banked, or not in use yet. */
  private locateByPage(address: number, permission: number, signatureBits: number): number {
    const { frame, place, view } = this.pageCache.pageOf(address);
    const offset = address & OFFSET_MASK;
    const signature = this.window.attributesView.getInt32(place + offset, true) & signatureBits;
    const isPlain = frame !== undefined && (signature & permission) === permission;
    this.log(address, isPlain && view === 0 ? signature : 0);
    if (!isPlain) return NOT_PLAIN;
    this.states += statesOf(signature);
    return frame.home + offset;
  }

  private log(address: number, signature: number): void {
    this.addresses[this.accessCount & 3] = address;
    this.signatures[this.accessCount++ & 3] = signature;
  }

  /** The slow path, which works for any address. */
  private readBytes(address: number, size: Size): number {
    let value = 0;
    this.slowIsWrite = false;
    for (let index = 0; index < size; index++) {
      const at = (address + index) & this.addressMask;
      const { frame, handler } = this.chargeByte(at, index);
      value |= (frame ? this.byteIn(frame, at) : handler.read(at)) << (index * 8);
    }
    this.slowAddress = -1;
    return value;
  }

  private writeBytes(address: number, size: Size, value: number, modifying: boolean): void {
    this.slowIsWrite = true;
    for (let index = 0; index < size; index++) {
      const at = (address + index) & this.addressMask;
      const byte = (value >> (index * 8)) & 0xff;
      const { frame, handler, monitor } = this.chargeByte(at, index);
      monitor?.onAreaWritten(at);
      if (frame?.writable) this.store(frame, at & OFFSET_MASK, byte);
      else if (handler.writeWord && at % 2 === 0 && index + 1 < size) {
        this.chargeByte(at + 1, ++index);
        handler.writeWord(at, byte | (((value >> (index * 8)) & 0xff) << 8));
      } else handler.write(at, byte, modifying);
    }
    this.slowAddress = -1;
  }

  /** Adds the time of one byte of a slow access to `states`, and returns the byte's page. */
  private chargeByte(address: number, index: number): MappedPage {
    const page = this.pageCache.pageOf((this.slowAddress = address));
    this.states += byteStates(page.timing, address, index === 0, this.busCycle);
    return page;
  }

  private byteIn({ home }: Frame, address: number): number {
    return this.window.bytes[home + (address & OFFSET_MASK)];
  }

  /** Stores a byte of RAM, and reports it if the byte is write-protected as code or for a watch. */
  private store(frame: Frame, offset: number, byte: number): void {
    const { bytes } = this.window;
    const changed = bytes[frame.home + offset] !== byte;
    bytes[frame.home + offset] = byte;
    if (changed && frame.watched?.[offset]) this.onWatchedChange?.();
    if (frame.code?.[offset]) this.pageCache.code?.written(frame, offset, changed);
  }
}
