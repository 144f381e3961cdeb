// A sparse, paged memory that collects the data of a file's records. Its size depends on the addresses in use, and not
// on the number of records.
import { InputError } from '../../../common/input-error.js';
import type { Segment } from '../../memory/image.js';
import { overlapError } from './image-bytes.js';

const PAGE_SIZE = 4096;
const MAX_SEGMENTS = 100_000;

interface Page {
  readonly bytes: Uint8Array;
  /** For each byte, the line number of the record that set it; 0 if no record did. */
  readonly lines: Uint32Array;
}

export class RecordMemory {
  private readonly pages = new Map<number, Page>();

  constructor(private readonly file: string) {}

  /** Records may overlap only where their bytes are equal. */
  store(address: number, data: Uint8Array, line: number): void {
    for (let index = 0; index < data.length;) {
      const { bytes, lines } = this.pageAt(address + index);
      for (let at = (address + index) % PAGE_SIZE; at < PAGE_SIZE && index < data.length; at++, index++) {
        if (lines[at] === 0) {
          bytes[at] = data[index];
          lines[at] = line;
        } else if (bytes[at] !== data[index]) {
          const first = { source: `${this.file}:${lines[at]}`, byte: bytes[at] };
          throw overlapError(address + index, first, { source: `${this.file}:${line}`, byte: data[index] });
        }
      }
    }
  }

  /** The line number of the first record that set this byte. */
  lineAt(address: number): number | undefined {
    return this.pages.get(Math.floor(address / PAGE_SIZE))?.lines[address % PAGE_SIZE] || undefined;
  }

  segments(): Segment[] {
    const runs: { start: number; end: number }[] = [];
    for (const [number, { lines }] of [...this.pages].sort(([a], [b]) => a - b)) {
      for (let at = 0, address = number * PAGE_SIZE; at < PAGE_SIZE; at++, address++) {
        if (lines[at] === 0) continue;
        const run = runs.at(-1);
        if (run?.end === address) run.end++;
        else if (runs.push({ start: address, end: address + 1 }) > MAX_SEGMENTS) {
          throw new InputError(
            `${this.file}: an image may have ${MAX_SEGMENTS} separate pieces at most; fill its gaps`,
          );
        }
      }
    }
    return runs.map(({ start, end }) => ({ address: start, bytes: this.copy(start, end) }));
  }

  private copy(start: number, end: number): Uint8Array {
    const bytes = new Uint8Array(end - start);
    for (let address = start; address < end; address += PAGE_SIZE - (address % PAGE_SIZE)) {
      const at = address % PAGE_SIZE;
      bytes.set(this.pageAt(address).bytes.subarray(at, at + end - address), address - start);
    }
    return bytes;
  }

  private pageAt(address: number): Page {
    const number = Math.floor(address / PAGE_SIZE);
    let page = this.pages.get(number);
    if (!page) this.pages.set(number, (page = { bytes: new Uint8Array(PAGE_SIZE), lines: new Uint32Array(PAGE_SIZE) }));
    return page;
  }
}
