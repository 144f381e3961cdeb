// What the bus needs of the machine's memory map: what is at each page of addresses.
import type { WriteMonitor } from '../../generated/support/services.js';
import type { Memory } from './memory.js';
import { isSameTiming, type BusTiming } from './timing.js';

/** Handles the accesses that are not to plain memory, a byte at a time. */
export interface Handler {
  read(address: number): number;
  /** `modifying` is true for the write of a read-modify-write instruction. */
  write(address: number, byte: number, modifying: boolean): void;
  /** A read with no side effect. */
  peek(address: number): number;
  /** Reads a byte of an instruction, in place of `read`. */
  fetch?(address: number): number;
  /** Takes the two bytes of a write that a 16-bit bus moves in one cycle, in place of two calls of `write`. */
  writeWord?(address: number, word: number): void;
}

/** A page of a memory. */
export interface Storage {
  readonly memory: Memory;
  readonly offset: number;
}

/** What is mapped at one page of `PAGE_SIZE` addresses, and how fast it is. */
export interface Page {
  readonly timing: BusTiming;
  /** The memory that is mapped here, if any. */
  readonly storage?: Storage | undefined;
  /** Handles every access if the page has no storage, and the writes if the storage is ROM. */
  readonly handler: Handler;
  /** True if the handler takes the reads of the storage too, as a busy flash does. Such a page needs a handler of its own. */
  readonly intercepted?: boolean;
  /** Is told of every write, which therefore takes the slow path. */
  readonly monitor?: WriteMonitor | undefined;
}

export interface MemoryMap {
  /** `address` is that of the page's first byte. The map's owner must call `PageCache.switchTo` when the result changes. */
  pageAt(address: number): Page;
}

/** The storage that reads may reach without the page's handler. */
export const plainStorageOf = ({ storage, intercepted }: Page): Storage | undefined =>
  intercepted ? undefined : storage;

export const isSamePage = (a: Page, b: Page): boolean =>
  isSameTiming(a.timing, b.timing) &&
  a.storage?.memory === b.storage?.memory &&
  a.storage?.offset === b.storage?.offset &&
  a.handler === b.handler &&
  a.monitor === b.monitor;
