// What translated code assumes about memory, and so does not check at run time: that some spans of RAM and some fixed
// addresses hold no code, and stay mapped as they are. If that changes, the translator drops all translated code and
// these assumptions. Nothing is assumed about a banked page, as it has no attributes at its own address.
import type { Size } from '../../../generated/support/cpu-description.js';
import { permissionMask, signatureMask } from '../../memory/attributes.js';
import type { Bus } from '../../memory/bus.js';
import { OFFSET_MASK, PAGE_SIZE } from '../../memory/memory.js';
import type { Site } from '../site.js';

/** A span extends at most this many bytes to either side of the stack pointer. */
const MAX_SPAN_RADIUS = 0x2000;
const MAX_SPANS = 16;

/** A watchpoint on reads leaves memory writable, so a span needs both permissions. */
const PLAIN_WORD = permissionMask(4, true) | permissionMask(4, false);

/** A range of RAM that has one speed and holds no code. `start` and `end` (exclusive) are multiples of 4. */
export interface RamSpan {
  readonly start: number;
  readonly end: number;
  /** The attribute bytes of any aligned 32-bit word in this span. */
  readonly attributes: number;
}

export class Assumptions {
  private readonly spans: RamSpan[] = [];
  /** The fixed addresses that translated code stores to without a guard. */
  private readonly data = new Set<number>();
  /** The start of each page that translated code accesses at a fixed address without a guard. */
  private readonly pages = new Set<number>();

  constructor(private readonly bus: Bus) {}

  /** Adds the span of RAM around the stack pointer, since most data lies near a stack. */
  noteStack(address: number): void {
    if (this.spans.length >= MAX_SPANS || this.spanHolding(address - 1, address - 1)) return;
    const middle = (address - 1) & ~3;
    const attributes = this.attributesAt(middle);
    if ((attributes & PLAIN_WORD) !== PLAIN_WORD) return;
    let [start, end] = [middle, middle];
    while (start > middle - MAX_SPAN_RADIUS && this.attributesAt(start - 4) === attributes) start -= 4;
    while (end < middle + MAX_SPAN_RADIUS && this.attributesAt(end) === attributes) end += 4;
    this.spans.push({ start, end, attributes });
  }

  /** The span that has held all of an instruction's accesses so far, if there is one. */
  spanOf({ minAddress, maxAddress }: Site, size: Size): RamSpan | undefined {
    return this.spanHolding(minAddress, maxAddress + size - 1);
  }

  /** Returns whether an access to a fixed address has this signature now. If so, it is assumed to keep it. */
  assumeSignature(address: number, size: Size, writing: boolean, signature: number): boolean {
    const attributes = this.bus.window.attributesView.getInt32(address, true);
    if ((attributes & signatureMask(size, writing)) !== signature) return false;
    this.pages.add(address & ~OFFSET_MASK).add((address + size - 1) & ~OFFSET_MASK);
    if (writing) for (let at = address; at < address + size; at++) this.data.add(at);
    return true;
  }

  assumesNoCodeIn(address: number, length: number): boolean {
    if (this.data.size > 0) for (let at = address; at < address + length; at++) if (this.data.has(at)) return true;
    return this.overlapsSpan(address, length);
  }

  reliesOnPage(start: number): boolean {
    return this.pages.has(start) || this.overlapsSpan(start, PAGE_SIZE);
  }

  clear(): void {
    this.spans.length = 0;
    this.data.clear();
    this.pages.clear();
  }

  /** The attribute bytes of a word. Its page is mapped first, unless that could flush the code being translated. */
  private attributesAt(address: number): number {
    const { window, pageCache, addressMask } = this.bus;
    if (address < 0 || address > addressMask) return 0;
    if (window.attributes[address] === 0 && !pageCache.isFull) pageCache.pageOf(address);
    return window.attributesView.getInt32(address, true);
  }

  private overlapsSpan(address: number, length: number): boolean {
    const { spans } = this;
    for (let index = 0; index < spans.length; index++) {
      if (spans[index].start < address + length && address < spans[index].end) return true;
    }
    return false;
  }

  private spanHolding(first: number, last: number): RamSpan | undefined {
    for (const span of this.spans) if (first >= span.start && last < span.end) return span;
    return undefined;
  }
}
