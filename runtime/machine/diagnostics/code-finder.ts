// Tells whether an address can hold code. A crashed CPU usually ends up where there is none: in the register area, at
// an unmapped address, or in blank memory.
import type { Image } from '../../memory/image.js';
import type { CpuContext } from '../cpu-context.js';

/** What a ROM holds until it is programmed. It is also a valid opcode. */
const ERASED = 0xff;
/** What the emulator's RAM holds until it is written. It is also the opcode of NOP. */
const ZERO = 0x00;

/** A run of this many erased bytes is not code. */
const MIN_ERASED_RUN = 16;
/** A run of this many zeros is not code. Firmware may well copy a delay of a few dozen NOPs to RAM. */
const MIN_ZERO_RUN = 256;
/** A shorter gap of zeros between two segments of an image is taken to be alignment padding. */
const MIN_ZERO_GAP = 16;
/** The most bytes that one source line is assumed to produce. */
const MAX_LINE_BYTES = 256;

export class CodeFinder {
  /** @param images Gives the images that have been loaded. */
  constructor(
    private readonly context: CpuContext,
    readonly images: () => readonly Image[],
  ) {}

  /** If an address cannot hold code, returns text that says why, such as "in erased memory". */
  whyNoCode(address: number): string | undefined {
    const { bus, addressMap, engine } = this.context;
    if (!bus.hasMemoryAt(address)) {
      if (!addressMap.isExternal(address)) return 'in the register area';
      const reason = addressMap.external.whyUnmapped(address);
      return reason === undefined ? undefined : `where the board has nothing${reason}`;
    }
    const byte = bus.peek(address);
    if ((byte !== ERASED && byte !== ZERO) || !this.startsBlankRun(address, byte)) return undefined;
    // A boot ROM that has no image is blank, but its high-level emulation runs in its place.
    if (engine.cache.hleHook?.covers(address)) return undefined;
    return byte === ERASED ? 'in erased memory' : 'in memory that holds only zeros';
  }

  /** The byte that an image has loaded at an address, if any. */
  loadedAt(address: number): number | undefined {
    const images = this.images();
    for (let index = images.length - 1; index >= 0; index--) {
      const { segments } = images[index];
      const segment = segments.find(({ address: start, bytes }) => address >= start && address < start + bytes.length);
      if (segment) return segment.bytes[address - segment.address];
    }
    return undefined;
  }

  /** Whether any byte in this range was loaded from an image and has changed since. */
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

  /** Whether an address comes directly after the end of a loaded segment. */
  isPastEnd(address: number): boolean {
    return this.loadedAt(address) === undefined && this.loadedAt(address - 1) !== undefined;
  }

  private startsBlankRun(address: number, byte: number): boolean {
    const { bus, engine } = this.context;
    const isLoaded = this.loadedAt(address) === byte;
    // Loaded zeros are NOPs, and without an image any zeros may be NOPs. Loaded erased bytes are different: a ROM dump
    // includes its unused bytes.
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
