// What translated code assumes about memory, and so does not check at run time: that some spans of RAM and some fixed
// addresses hold no code. If code appears there, the translator drops all translated code and these assumptions.
import type { Size } from '../../../generated/support/cpu-description.js';
import type { Bus, RamSpan } from '../../memory/bus.js';
import type { Site } from '../site.js';

/** A span extends at most this many bytes to either side of the stack pointer. */
const MAX_SPAN_RADIUS = 0x2000;
const MAX_SPANS = 16;

export class Assumptions {
  private readonly spans: RamSpan[] = [];
  /** The fixed addresses that translated code stores to without a guard. */
  private readonly data = new Set<number>();

  constructor(private readonly bus: Bus) {}

  /** Adds the span of RAM around the stack pointer, since most data lies near a stack. */
  noteStack(address: number): void {
    if (this.spans.length >= MAX_SPANS || this.spanHolding(address - 1, address - 1)) return;
    const span = this.bus.plainRamAround(address - 1, MAX_SPAN_RADIUS);
    if (span.end > span.start) this.spans.push(span);
  }

  /** The span that has held all of an instruction's accesses so far, if there is one. */
  spanOf({ minAddress, maxAddress }: Site, size: Size): RamSpan | undefined {
    return this.spanHolding(minAddress, maxAddress + size - 1);
  }

  /** Returns whether an access to a fixed address has this signature now. If so, it is assumed to keep it. */
  assumeSignature(address: number, size: Size, writing: boolean, signature: number): boolean {
    if (this.bus.signatureAt(address, size, writing) !== signature) return false;
    if (writing) for (let at = address; at < address + size; at++) this.data.add(at);
    return true;
  }

  assumesNoCodeAt(address: number): boolean {
    return this.data.has(address) || this.spanHolding(address, address) !== undefined;
  }

  clear(): void {
    this.spans.length = 0;
    this.data.clear();
  }

  private spanHolding(first: number, last: number): RamSpan | undefined {
    for (const span of this.spans) if (first >= span.start && last < span.end) return span;
    return undefined;
  }
}
