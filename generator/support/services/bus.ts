// The address space: other peripherals' registers, the memory map, and the bus that reaches both.
import type { Size } from '../cpu-description.js';
import type { InterruptInput } from './interrupts.js';

/** The special function registers of all peripherals, by address. */
export interface SfrService {
  /** Reads a register as the CPU would, with its side effects. */
  read(address: number): number;
  /** Writes a register as the CPU would, with its side effects. */
  write(address: number, byte: number): void;
  /** Calls the listener after each write to this address. */
  watch(address: number, listener: () => void): void;
  /** While locked, writes to the registers that the spec marks `protected` are dropped. */
  setLocked(locked: boolean): void;
  /** Calls the listener each time that such a write is dropped. */
  onProtectedWrite(listener: () => void): void;
}

/** How the chip reaches a range of external addresses. */
export interface BusArea {
  /** The width of the data bus, in bits. */
  readonly width: 8 | 16;
  /** The wait states in each bus cycle. */
  readonly waits: number;
  /** The chip select signal that goes low during an access, if there is one. */
  readonly chipSelect?: string | undefined;
}

/** Decodes external addresses, as a chip select controller does. */
export interface BusController {
  /** The area that holds this address. All 256 addresses of an aligned page must be in one area. */
  areaAt(address: number): BusArea;
  /** Called when a device on the board has answered at this address, and so may have pulled WAIT low. */
  afterDevice?(address: number): void;
}

/** Stands between the bus and an internal ROM, as the controller of a flash memory does. Offsets count from the ROM's start. */
export interface RomController {
  /** Takes one write cycle: a byte, or on a 16-bit bus a word at an even offset. */
  write(offset: number, size: 1 | 2, value: number): void;
  /**
   * Gives one byte of a read, while reads are intercepted.
   * @param isFetch True for a byte of an instruction. Such a read must not change the controller's state.
   */
  read(offset: number, isFetch: boolean): number;
}

/** An internal ROM, as its controller sees it. Snapshots hold its bytes. */
export interface RomHandle {
  /** The ROM's first address in the present mode. */
  readonly start: number;
  /** The size in bytes. */
  readonly size: number;
  /** The stored byte at an offset. */
  byteAt(offset: number): number;
  /** Replaces stored bytes. Code that was decoded or translated from the ROM is dropped. */
  store(offset: number, bytes: ArrayLike<number>): void;
  /**
   * Sends reads to the controller, or lets them go straight to the bytes again, at full speed. A peek always gives the
   * stored byte. Snapshots do not hold this setting, so call it from `onRestore` too.
   */
  interceptReads(intercepted: boolean): void;
}

/** What an access to an external address puts on the pins, beyond what the bus controller does. */
export interface BusRoute {
  /** The physical address, if it is not the CPU's. It may be wider than the CPU's. */
  readonly address?: number | undefined;
  /** A signal that goes low during the access. The kind must mark it as a `chipSelect`. */
  readonly chipSelect?: string | undefined;
  /** On a machine without a board: which of the mapper's `rams` responds. By default the ordinary external RAM does. */
  readonly ram?: string | undefined;
}

/** Translates external addresses, or decodes more chip selects, as an MMU does. */
export interface AddressMapper {
  /** On a machine without a board, each of these is a RAM of that many bytes, at physical addresses from 0. */
  readonly rams?: Readonly<Record<string, number>>;
  /**
   * The route of an address, or undefined if the mapper leaves it alone. The 256 addresses of an aligned page must
   * stay together, unless `makeExternal` has been called for them.
   */
  routeOf(address: number): BusRoute | undefined;
  /** For loading an image: the route that an address has in this bank. Undefined if it has no such bank. */
  routeInBank?(address: number, bank: number): BusRoute | undefined;
}

/** Is told of the writes to some external addresses. The writes still take place. */
export interface WriteMonitor {
  /** Whether to report the writes to the aligned page of 256 addresses that starts here. They are then slower. */
  covers(address: number): boolean;
  /** Called for each byte that the CPU or a bus master writes in such a page, before it is stored. */
  onAreaWritten(address: number): void;
}

/** The memory map. */
export interface MemoryService {
  /** Whether the last reset chose boot mode, which puts the boot ROM under the vectors. */
  readonly bootMode: boolean;
  /** Whether this address is outside the chip's own registers and memory. */
  isExternal(address: number): boolean;
  /** The byte that a memory of the spec holds until it is written or loaded. Undefined if there is no such memory. */
  blankOf(region: string): number | undefined;
  /** Call it while constructing. The controller replaces any earlier one, such as the built-in chip select controller. */
  setController(controller: BusController): void;
  /** Call it while constructing. Of the mappers that have a route for an address, the first one added wins. */
  addMapper(mapper: AddressMapper): void;
  /** Call it while constructing. Of the monitors that cover a page, the first one added is told. */
  addWriteMonitor(monitor: WriteMonitor): void;
  /**
   * Call it while constructing. Sends these addresses of the register area to the external bus. The rest of their page
   * of 256 addresses gets the same width and waits.
   */
  makeExternal(start: number, size: number): void;
  /** The wait states of a bus cycle at this address, internal or external. */
  waitsAt(address: number): number;
  /**
   * Call it whenever your `areaAt`, `routeOf` or `covers` may give other answers than before.
   * @param setting Any object that stands for your present answers. Pass the same object whenever you return
   * to the same answers, and only then. That makes frequent switching much faster.
   */
  remap(setting?: object): void;
  /** Takes over the internal ROM that has this name in the chip's spec. Call it while constructing. */
  controlRom(region: string, controller: RomController): RomHandle;
}

/** A unit that takes the bus from the CPU between instructions, as micro DMA does. It does not run during a HALT. */
export interface BusMaster {
  /** The interrupts that start its transfers. The CPU does not enter their handlers. */
  readonly triggers?: readonly InterruptInput[];
  /** The number of the channel that made the last transfer, for traces. */
  readonly channel?: number;
  /** The level of its request, which competes with interrupts and their mask. Undefined if it has nothing to do. */
  requestedLevel(): number | undefined;
  /** Moves one item, and gives the number of states that this took: at least 1. */
  transfer(): number;
}

/** The bus. Values are little-endian. An access takes no chip time; a bus master returns its time from `transfer`. */
export interface BusService {
  /** Reads 1, 2 or 4 bytes, with the side effects of a read by the CPU. The result is unsigned. */
  read(address: number, size: Size): number;
  /** Writes 1, 2 or 4 bytes, with the side effects of a write by the CPU. */
  write(address: number, size: Size, value: number): void;
  /** Reads one byte, with no side effect. */
  peek(address: number): number;
  /** A read and then a write. Gives the states that a narrow bus, an odd address and waits add to the two. */
  copy(source: number, destination: number, size: Size): number;
  /** Call it while constructing. Of masters with the same level, the first one added wins. */
  addMaster(master: BusMaster): void;
  /** Call it when a master's `triggers` or `requestedLevel` has changed. No call is needed when a trigger's flag rises. */
  requestsChanged(): void;
  /**
   * Stops the CPU and the bus masters after the present instruction, or lets them go on. `reason` names the hold.
   * A reset and a restore end every hold, so call this from `onRestore` too.
   */
  holdCpu(reason: string, held: boolean): void;
  /**
   * Calls the listener with the address of each instruction, and of the first and last byte of each data access.
   * Code is interpreted meanwhile, which is slow.
   * Start and stop it in an event's handler, so that both engines report the same accesses.
   * @returns A function that removes the listener.
   */
  watchCycles(listener: (address: number) => void): () => void;
}
