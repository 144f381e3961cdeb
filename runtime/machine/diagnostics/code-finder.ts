// Tells code from the places where a CPU that has lost its way ends up: registers, nothing, and blank memory.
import type { Image } from '../../memory/image.js';
import type { CpuContext } from '../cpu-context.js';

/** What ROM holds until it is programmed, and what the emulator's RAM holds until it is written. Both are opcodes. */
const ERASED = 0xff;
const ZERO = 0x00;

/** A row of so many equal bytes is not code. Firmware may well copy a delay of a few dozen NOPs to RAM. */
const MIN_ERASED_RUN = 16;
const MIN_ZERO_RUN = 256;
/** A shorter gap between two parts of an image is taken for alignment. */
const MIN_ZERO_GAP = 16;
/** The most bytes that one line of source is taken to give. */
const MAX_LINE_BYTES = 256;

export class CodeFinder {
  /** @param images Gives the images that have been loaded. */
  constructor(
    private readonly context: CpuContext,
    readonly images: () => readonly Image[],
  ) {}

  /** What is at an address if it cannot be code, such as "erased memory". */
  whyNoCode(address: number): string | undefined {
    const { bus, addressMap, engine } = this.context;
    if (!bus.hasMemoryAt(address)) {
      if (!addressMap.isExternal(address)) return 'in the register area';
      const reason = addressMap.external.whyUnmapped(address);
      return reason === undefined ? undefined : `where the board has nothing${reason}`;
    }
    const byte = bus.peek(address);
    if ((byte !== ERASED && byte !== ZERO) || !this.startsBlankRun(address, byte)) return undefined;
    // A boot ROM that has no image is blank, and its model runs in its place.
    if (engine.cache.hleHook?.covers(address)) return undefined;
    return byte === ERASED ? 'in erased memory' : 'in memory that holds only zeros';
  }

  /** The byte that was loaded at an address, if one was. */
  loadedAt(address: number): number | undefined {
    const images = this.images();
    for (let index = images.length - 1; index >= 0; index--) {
      const { segments } = images[index];
      const segment = segments.find(({ address: start, bytes }) => address >= start && address < start + bytes.length);
      if (segment) return segment.bytes[address - segment.address];
    }
    return undefined;
  }

  /** Whether any of these bytes was loaded, and holds something else now. */
  isOverwritten(address: number, length: number): boolean {
    const { bus, engine } = this.context;
    return Array.from({ length }, (_, index) => (address + index) & engine.interpreter.layout.addressMask).some(
      (at) => (this.loadedAt(at) ?? bus.peek(at)) !== bus.peek(at),
    );
  }

  /** Whether the source, if there is one, has a data directive at this address. */
  isData(address: number): boolean {
    for (let at = address; at > address - MAX_LINE_BYTES && this.loadedAt(at) !== undefined; at--) {
      const line = this.images()
        .findLast(({ lines }) => lines?.has(at))
        ?.lines?.get(at);
      if (line) return line.isData === true;
    }
    return false;
  }

  /** Whether an address is the first after some part of an image. */
  isPastEnd(address: number): boolean {
    return this.loadedAt(address) === undefined && this.loadedAt(address - 1) !== undefined;
  }

  private startsBlankRun(address: number, byte: number): boolean {
    const { bus, engine } = this.context;
    const isLoaded = this.loadedAt(address) === byte;
    // Zeros that were loaded are NOPs, and with no image to go by any zeros may be. A dump includes its erased bytes.
    if (byte === ZERO && (isLoaded || this.images().length === 0)) return false;
    const end = Math.min(
      address + (byte === ERASED ? MIN_ERASED_RUN : MIN_ZERO_RUN),
      engine.interpreter.layout.addressMask + 1,
    );
    for (let at = address + 1; at < end; at++) {
      if (bus.peek(at) === byte && (!isLoaded || this.loadedAt(at) === byte)) continue;
      const fillsGap = !isLoaded && (this.loadedAt(at) !== undefined || !bus.hasMemoryAt(at));
      return fillsGap && (byte === ERASED || at - address >= MIN_ZERO_GAP);
    }
    return true;
  }
}
