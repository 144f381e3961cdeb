// What the bus needs of the machine's memory map: what is at each page of addresses.
import type { Memory } from './memory.js';
import { isSameTiming, type BusTiming } from './timing.js';

/** Handles the accesses that are not to plain memory, a byte at a time. */
export interface Handler {
  read(address: number): number;
  /** `modifying` is true for the write of a read-modify-write instruction. */
  write(address: number, byte: number, modifying: boolean): void;
  /** A read with no side effect. */
  peek(address: number): number;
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
}

export interface MemoryMap {
  /** `address` is that of the page's first byte. The map's owner must call `Mmu.switchTo` when the result changes. */
  pageAt(address: number): Page;
}

export const isSamePage = (a: Page, b: Page): boolean =>
  isSameTiming(a.timing, b.timing) &&
  a.storage?.memory === b.storage?.memory &&
  a.storage?.offset === b.storage?.offset &&
  a.handler === b.handler;
