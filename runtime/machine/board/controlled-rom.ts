// An internal ROM that a peripheral has taken over, such as a flash memory. Its pages stay plain memory for reads, and
// so keep their speed, except while the peripheral intercepts reads.
import type { RomController, RomHandle } from '../../../generated/support/services.js';
import { OFFSET_MASK, PAGE_SIZE, type Memory } from '../../memory/memory.js';
import type { Handler, Page } from '../../memory/page.js';
import type { BusTiming } from '../../memory/timing.js';

/** The ROM's place in the address map. */
interface RomMapping {
  /** The first address in the present mode. */
  start(): number;
  /** Called when the pages that the bus has mapped are out of date. */
  onChange(): void;
}

export class ControlledRom {
  readonly handle: RomHandle;
  private intercepted = false;
  /** The page cache tells pages apart by their handlers, so each of the two settings has its own. */
  private readonly plainHandler: Handler;
  private readonly interceptingHandler: Handler;

  constructor(
    private readonly memory: Memory,
    width: BusTiming['width'],
    controller: RomController,
    private readonly mapping: RomMapping,
  ) {
    const offsetOf = (address: number): number => address - mapping.start();
    this.plainHandler = {
      read: (address) => controller.read(offsetOf(address), false),
      fetch: (address) => controller.read(offsetOf(address), true),
      peek: (address) => this.byteAt(offsetOf(address)),
      write: (address, byte) => controller.write(offsetOf(address), 1, byte),
      ...(width === 16 && { writeWord: (address, word) => controller.write(offsetOf(address), 2, word) }),
    };
    this.interceptingHandler = { ...this.plainHandler };
    this.handle = {
      get start() {
        return mapping.start();
      },
      size: memory.size,
      byteAt: (offset) => this.byteAt(offset),
      store: (offset, bytes) => this.store(offset, Uint8Array.from(bytes)),
      interceptReads: (intercepted) => this.interceptReads(intercepted),
    };
  }

  pageAt(timing: BusTiming, offset: number): Page {
    const { memory, intercepted } = this;
    const handler = intercepted ? this.interceptingHandler : this.plainHandler;
    return { timing, storage: { memory, offset }, handler, intercepted };
  }

  private byteAt(offset: number): number {
    return this.memory.pages.get(offset & ~OFFSET_MASK)?.[offset & OFFSET_MASK] ?? this.memory.blank;
  }

  private store(offset: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const within = (offset + done) & OFFSET_MASK;
      this.memory.page(offset + done - within).set(bytes.subarray(done, (done += PAGE_SIZE - within)), within);
    }
    // While reads are intercepted, the bus holds no copy of the bytes.
    if (!this.intercepted) this.mapping.onChange();
  }

  private interceptReads(intercepted: boolean): void {
    if (intercepted === this.intercepted) return;
    this.intercepted = intercepted;
    this.mapping.onChange();
  }
}
