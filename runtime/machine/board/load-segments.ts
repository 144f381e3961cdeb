// Loads an image's segments into ROM and RAM, after checking that every byte has a place of its own.
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { Segment } from '../../memory/image.js';
import { PAGE_SIZE, type Memory } from '../../memory/memory.js';
import type { MemoryMap } from '../../memory/page.js';
import type { AddressMap } from './address-map.js';
import type { LoadTarget } from './board.js';
import { mapForTarget } from './load-target.js';

export const noMemoryAt = (address: number, hint?: string): InputError =>
  new InputError(`there is no ROM or RAM at ${hex(address, 6)} to hold the data${hint ? `; ${hint}` : ''}`);

/** The part of a segment that lies in one page. */
interface Chunk extends Segment {
  readonly memory: Memory;
  readonly offset: number;
}

function* chunksOf(segments: readonly Segment[], map: MemoryMap, spaceSize: number): Generator<Chunk> {
  for (const { address: start, bytes } of segments) {
    for (let address = start; address < start + bytes.length; address += PAGE_SIZE - (address % PAGE_SIZE)) {
      const pageOffset = address % PAGE_SIZE;
      const storage = address >= 0 && address < spaceSize ? map.pageAt(address - pageOffset).storage : undefined;
      if (!storage) throw noMemoryAt(address, address === 0 ? 'a source needs an ORG' : undefined);
      const slice = bytes.subarray(address - start, address - start + PAGE_SIZE - pageOffset);
      yield { address, bytes: slice, memory: storage.memory, offset: storage.offset + pageOffset };
    }
  }
}

/** An image that is too large for a ROM would wrap around through the ROM's mirrors, and overwrite itself. */
function refuseWrapping(chunks: readonly Chunk[]): void {
  const byPage = new Map<string, Chunk[]>();
  for (const chunk of chunks) {
    const key = `${Math.floor(chunk.offset / PAGE_SIZE)} ${chunk.memory.name}`;
    const earlier = byPage.get(key) ?? [];
    for (const other of earlier) {
      const shift = chunk.offset - other.offset;
      if (chunk.address - other.address === shift) continue;
      const index = chunk.bytes.findIndex((byte, at) => byte !== (other.bytes[at + shift] ?? byte));
      if (index < 0) continue;
      const [first, second] = [other.address + shift + index, chunk.address + index].map((at) => hex(at, 6));
      throw new InputError(
        `${first} and ${second} are the same byte of ${chunk.memory.name}, but are given different data; ` +
          'that memory is too small, or the one that is meant needs a "start"',
      );
    }
    earlier.push(chunk);
    byPage.set(key, earlier);
  }
}

/** Loads the whole image, or throws and loads nothing. */
export function loadSegments(
  addressMap: AddressMap,
  addressBits: number,
  segments: readonly Segment[],
  target?: LoadTarget,
): void {
  const map = target ? mapForTarget(addressMap, target) : addressMap.forImage(segments);
  // A target refuses the addresses that it lacks, and may be larger than the CPU's address space.
  const spaceSize = target ? Infinity : 2 ** addressBits;
  const chunks = [...chunksOf(segments, map, spaceSize)];
  if (addressMap.external.mayMirror) refuseWrapping(chunks);
  for (const { address, bytes } of segments) addressMap.bus.load(address, bytes, map, spaceSize - 1);
}
