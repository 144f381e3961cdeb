import { hex } from '../../../common/hex.js';
import type { MemoryRegion } from '../../../generated/support/chip-description.js';
import type { Arena } from '../../memory/arena.js';
import { Bus } from '../../memory/bus.js';
import type { Segment } from '../../memory/image.js';
import { Memory, PAGE_SIZE } from '../../memory/memory.js';
import type { Handler, MemoryMap, Page } from '../../memory/page.js';
import type { BusTiming } from '../../memory/timing.js';
import type { PlacedMemory } from './board.js';
import { ExternalBus, type ExternalBusContext } from './external-bus.js';

/** The signal that selects multi boot mode when it is low at a reset. */
export const BOOT = 'BOOT';

interface AddressMapContext extends ExternalBusContext {
  readonly registerSpace: Handler;
}

/** Says what is at each address. The chip's internal memory has priority, and the external bus gets the rest. */
export class AddressMap implements MemoryMap {
  /** Whether the last reset chose multi boot mode. */
  state = { boot: false };
  /** Every internal and external ROM and RAM, by name. */
  readonly memories = new Map<string, Memory>();
  readonly external: ExternalBus;
  readonly bus: Bus;
  private readonly regions: [name: string, MemoryRegion][];
  private readonly romHandlers = new Map<Memory, Handler>();
  /** The bus controller's present setting. Together with the state of the bus's pins, it names the mapping. */
  private setting: object = {};

  constructor(
    private readonly context: AddressMapContext,
    arena: Arena,
    boardMemories: readonly PlacedMemory[] | undefined,
  ) {
    // A region that moves in multi boot mode comes first, because it may then cover a ROM.
    const rank = ({ bootStart }: MemoryRegion): number => (bootStart === undefined ? 1 : 0);
    this.regions = Object.entries(context.chip.memory).sort(([, a], [, b]) => rank(a) - rank(b));
    for (const [name, { kind, size }] of this.regions) {
      if (kind !== 'registers') this.memories.set(name, new Memory(name, size, kind === 'ram'));
    }
    this.external = new ExternalBus(context, boardMemories, this);
    for (const memory of this.external.allMemories) this.memories.set(memory.name, memory);
    this.bus = new Bus(arena, context.chip.cpu, this);
  }

  pageAt(address: number): Page {
    return this.internalPageAt(address) ?? this.external.pageAt(address);
  }

  memoryAt(address: number): Memory | undefined {
    return this.pageAt(address - (address % PAGE_SIZE)).storage?.memory;
  }

  /**
   * Returns the map to use for loading an image. In multi boot mode the boot ROM covers the vectors, and the board's
   * firmware must not be loaded into it. So the boot ROM is in the map only if the image's reset vector points into it.
   */
  forImage(segments: readonly Segment[]): MemoryMap {
    const boot = this.state.boot && this.startsInBootRom(segments);
    return { pageAt: (address) => this.internalPageAt(address, boot) ?? this.external.imagePageAt(address) };
  }

  isExternal(address: number): boolean {
    return this.internalPageAt(address) === undefined;
  }

  onReset(): void {
    this.state.boot = this.context.pads.wire(BOOT).level === 0;
    this.refresh();
  }

  /** Call it when the bus controller has changed to a setting that it may have had before. */
  switchTo(setting: object): void {
    this.bus.mmu.switchTo((this.setting = setting), this.external.pins.state);
  }

  onPinChange(): void {
    this.switchTo(this.setting);
  }

  /** Call it when the map may have changed in any other way. Only the pages that did change are dropped. */
  refresh(): void {
    this.external.pins.latch();
    this.bus.mmu.forgetMappings();
    this.switchTo(this.setting);
  }

  pageOf(timing: BusTiming, memory: Memory, offset: number): Page {
    let handler = this.romHandlers.get(memory);
    if (!handler) this.romHandlers.set(memory, (handler = this.createRomHandler(memory)));
    return { timing, storage: { memory, offset }, handler };
  }

  private startsInBootRom(segments: readonly Segment[]): boolean {
    const { addressBits, vectors } = this.context.chip.cpu;
    const byteAt = (at: number): number =>
      segments.map(({ address, bytes }) => bytes[at - address]).findLast((byte) => byte !== undefined) ?? 0;
    let entry = 0;
    for (let bit = 0; bit < addressBits; bit += 8) entry |= byteAt(vectors.base + vectors.reset + bit / 8) << bit;
    return this.regions.some(([, { bootStart = Infinity, size }]) => entry >= bootStart && entry < bootStart + size);
  }

  private internalPageAt(address: number, boot = this.state.boot): Page | undefined {
    for (const [name, region] of this.regions) {
      const offset = address - ((boot ? region.bootStart : undefined) ?? region.start);
      if (offset < 0 || offset >= region.size) continue;
      const memory = this.memories.get(name);
      return memory ? this.pageOf(region, memory, offset) : { timing: region, handler: this.context.registerSpace };
    }
    return undefined;
  }

  /** Only writes to ROM reach this handler. Reads go straight to the memory. */
  private createRomHandler({ name, blank }: Memory): Handler {
    const write = (address: number): void =>
      this.context.diagnostics.report('rom-write', name, `${hex(address, 6)} was written, but it is ROM (${name})`);
    return { read: () => blank, peek: () => blank, write };
  }
}
