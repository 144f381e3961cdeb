import type { MemoryRegion } from '../../../generated/support/chip-description.js';
import { hex } from '../../../common/hex.js';
import type { BusTiming } from '../../memory/timing.js';
import type { PlacedMemory } from './board.js';
import { ExternalBus, type ExternalBusContext } from './external-bus.js';
import { Bus, type Handler, type MemoryMap, type Page } from '../../memory/bus.js';
import type { Segment } from '../../memory/image.js';
import { Memory, PAGE_SIZE } from '../../memory/memory.js';
import type { Arena } from '../../memory/arena.js';

/** The signal that selects multi boot mode when it is low at a reset. */
export const BOOT = 'BOOT';

interface AddressMapContext extends ExternalBusContext {
  readonly registerSpace: Handler;
}

/** What is at each address: the chip's own memory first, and the outside world wherever that is not. */
export class AddressMap implements MemoryMap {
  /** Whether the last reset chose multi boot mode. */
  state = { boot: false };
  /** Every ROM and RAM, inside and out, by name. */
  readonly memories = new Map<string, Memory>();
  readonly external: ExternalBus;
  readonly bus: Bus;
  private readonly regions: [name: string, MemoryRegion][];
  private readonly romHandlers = new Map<Memory, Handler>();

  constructor(
    private readonly context: AddressMapContext,
    arena: Arena,
    boardMemories: readonly PlacedMemory[] | undefined,
  ) {
    // One that moves in multi boot mode comes first, as it may then cover a ROM.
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
   * The map as an image sees it. In multi boot mode the board's firmware must not land in the ROM that covers its
   * vectors, so only an image that starts in that ROM sees it there.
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

  /** Call it when the map may have changed. Translated code is dropped only if a page that has been used is affected. */
  refresh(): void {
    const { bus } = this;
    if (bus.matchesMap()) return;
    bus.remap();
    this.context.runState.exitEngine();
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

  /** Only the writes to ROM ever reach it. */
  private createRomHandler({ name, blank }: Memory): Handler {
    const write = (address: number): void =>
      this.context.diagnostics.report('rom-write', name, `${hex(address, 6)} was written, but it is ROM (${name})`);
    return { read: () => blank, peek: () => blank, write };
  }
}
