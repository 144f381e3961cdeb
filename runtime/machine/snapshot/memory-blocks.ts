// Saves and restores a memory as a list of blocks. Blank blocks are left out, which keeps snapshots small.
import { PAGE_SIZE, type Memory } from '../../memory/memory.js';
import { sameBytes } from './plain-data.js';
import type { MemoryState } from './state.js';

const BLOCK_SIZE = 16 * PAGE_SIZE;

/** A block that has not changed is shared with `earlier`, so that the debugger can keep many states. */
export function captureMemory({ pages, size, blank }: Memory, earlier: MemoryState | undefined): MemoryState {
  const known = new Map(earlier?.blocks.map((block) => [block.offset, block]));
  const offsets = new Set(Array.from(pages.keys(), (offset) => offset - (offset % BLOCK_SIZE)));
  const scratch = new Uint8Array(BLOCK_SIZE);
  const blocks = [...offsets]
    .sort((a, b) => a - b)
    .flatMap((offset) => {
      const bytes = scratch.subarray(0, size - offset).fill(blank);
      for (let at = 0; at < bytes.length; at += PAGE_SIZE) {
        bytes.set(pages.get(offset + at)?.subarray(0, bytes.length - at) ?? [], at);
      }
      const old = known.get(offset);
      if (old && sameBytes(old.bytes, bytes)) return [old];
      return bytes.some((byte) => byte !== blank) ? [{ offset, bytes: bytes.slice() }] : [];
    });
  return { size, blocks };
}

export function restoreMemory(memory: Memory, { blocks }: MemoryState): void {
  memory.pages.clear();
  for (const { offset, bytes } of blocks) {
    for (let done = 0; done < bytes.length;) {
      const within = (offset + done) % PAGE_SIZE;
      memory.page(offset + done - within).set(bytes.subarray(done, (done += PAGE_SIZE - within)), within);
    }
  }
}
