import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { MemoryRegion } from '../../../generated/support/chip-description.js';
import type { AddressMapper, RomController, RomHandle, WriteMonitor } from '../../../generated/support/services.js';
import type { Arena } from '../../memory/arena.js';
import { Bus } from '../../memory/bus.js';
import type { Segment } from '../../memory/image.js';
import { Memory, PAGE_SIZE } from '../../memory/memory.js';
import type { Handler, MemoryMap, Page } from '../../memory/page.js';
import { overlaps, type Range } from '../../memory/range.js';
import { FAST, type BusTiming } from '../../memory/timing.js';
import type { RunState } from '../run-state.js';
import type { PlacedMemory } from './board.js';
import { ControlledRom } from './controlled-rom.js';
import { ExternalBus, type ExternalBusContext } from './external-bus.js';
import { JointSetting } from './joint-setting.js';
import { sharedPageHandler } from './shared-page.js';

/** The signal that selects boot mode when it is low at a reset. */
export const BOOT = 'BOOT';

interface AddressMapContext extends ExternalBusContext {
  readonly registerSpace: Handler;
  readonly runState: RunState;
}

/** A region's first address in one of the two modes. Undefined if that mode does not map it. */
const startOf = ({ start, bootStart = start, bootOnly }: MemoryRegion, boot: boolean): number | undefined =>
  boot ? bootStart : bootOnly ? undefined : start;

const changesInBootMode = ({ bootStart, bootOnly = false }: MemoryRegion): boolean =>
  bootOnly || bootStart !== undefined;

function holdsInBootMode(region: MemoryRegion, address: number): boolean {
  const offset = address - (region.bootStart ?? region.start);
  return offset >= 0 && offset < region.size;
}

/** Says what is at each address. The chip's internal memory has priority, and the external bus gets the rest. */
export class AddressMap implements MemoryMap {
  /** Whether the last reset chose boot mode. */
  state = { boot: false };
  /** Every internal and external ROM and RAM, by name. */
  readonly memories = new Map<string, Memory>();
  readonly external: ExternalBus;
  readonly bus: Bus;
  readonly writeMonitors: WriteMonitor[] = [];
  /** The addresses of the register area that belong to the external bus. */
  readonly externalRanges: Range[] = [];
  private readonly sharedPage: Handler;
  private readonly regions: [name: string, MemoryRegion][];
  private readonly romHandlers = new Map<Memory, Handler>();
  private readonly controlledRoms = new Map<Memory, ControlledRom>();
  /** The region that boot mode puts under the reset vector. */
  private readonly bootRom: MemoryRegion | undefined;
  /** Together with the state of the bus's pins, it names the mapping. */
  private readonly setting = new JointSetting();

  constructor(
    private readonly context: AddressMapContext,
    arena: Arena,
    boardMemories: readonly PlacedMemory[] | undefined,
  ) {
    const { base, reset } = context.chip.cpu.vectors;
    this.bootRom = Object.values(context.chip.memory).find(
      (region) => changesInBootMode(region) && holdsInBootMode(region, base + reset),
    );
    // A region that moves or appears in boot mode comes first, because it may then cover a ROM.
    const rank = (region: MemoryRegion): number => (changesInBootMode(region) ? 0 : 1);
    this.regions = Object.entries(context.chip.memory).sort(([, a], [, b]) => rank(a) - rank(b));
    for (const [name, { kind, size }] of this.regions) {
      if (kind !== 'registers') this.memories.set(name, new Memory(name, size, kind === 'ram'));
    }
    this.external = new ExternalBus(context, boardMemories, this);
    for (const memory of this.external.allMemories) this.memories.set(memory.name, memory);
    this.bus = new Bus(arena, context.chip.cpu, this);
    this.sharedPage = sharedPageHandler(this.bus, (address) =>
      this.isExternal(address) ? this.external.pageAt(address, 1) : { timing: FAST, handler: context.registerSpace },
    );
  }

  addMapper(mapper: AddressMapper): void {
    this.external.addMapper(mapper);
    for (const memory of this.external.allMemories) this.memories.set(memory.name, memory);
  }

  pageAt(address: number): Page {
    if (this.hasExternalRange(address, PAGE_SIZE)) {
      return { timing: this.external.controller.areaAt(address), handler: this.sharedPage };
    }
    return this.internalPageAt(address) ?? this.externalPageAt(address);
  }

  memoryAt(address: number): Memory | undefined {
    return this.pageAt(address - (address % PAGE_SIZE)).storage?.memory;
  }

  /**
   * Returns the map to use for loading an image. In boot mode the boot ROM covers the vectors, and the firmware must
   * not be loaded into it. So the boot ROM is in the map only for an image of that ROM. Any other memory that boot mode
   * has moved can be loaded at either of its addresses.
   */
  forImage(segments: readonly Segment[]): MemoryMap {
    const { bootRom } = this;
    const isBootImage = this.state.boot && bootRom !== undefined && this.isImageOf(bootRom, segments);
    const movedPageAt = (address: number): Page | undefined =>
      bootRom && holdsInBootMode(bootRom, address) ? undefined : this.internalPageAt(address);
    return {
      pageAt: (address) =>
        this.internalPageAt(address, isBootImage) ?? movedPageAt(address) ?? this.external.imagePageAt(address),
    };
  }

  /** Gives the writes of an internal ROM to a controller, in place of any earlier one. */
  controlRom(name: string, controller: RomController): RomHandle {
    const { chip, runState } = this.context;
    const region = this.regions.find(([other, { kind }]) => other === name && kind === 'rom')?.[1];
    const memory = this.memories.get(name);
    if (!region || !memory) throw new InputError(`the ${chip.name} has no internal ROM named ${name}`);
    const rom = new ControlledRom(memory, region.width, controller, {
      start: () => startOf(region, this.state.boot) ?? region.start,
      onChange: () => {
        this.bus.pageCache.dropRom(memory);
        runState.exitEngine();
      },
    });
    this.controlledRoms.set(memory, rom);
    return rom.handle;
  }

  isExternal(address: number): boolean {
    return this.internalPageAt(address) === undefined || this.hasExternalRange(address, 1);
  }

  onReset(): void {
    this.state.boot = this.context.pads.wire(BOOT).level === 0;
    this.refresh();
  }

  /** Call it when a peripheral that shapes the map has changed to a setting that it may have had before. */
  switchTo(owner: object, setting: object): void {
    this.setting.change(owner, setting);
    this.selectMapping();
  }

  /** Tells the bus which mapping the settings and the pins now make. */
  selectMapping(): void {
    this.bus.pageCache.switchTo(this.setting.current, this.external.pins.state);
  }

  /** Call it when the map may have changed in any other way. Only the pages that did change are dropped. */
  refresh(): void {
    this.external.pins.latch();
    this.bus.pageCache.forgetMappings();
    this.selectMapping();
  }

  pageOf(timing: BusTiming, memory: Memory, offset: number): Page {
    let handler = this.romHandlers.get(memory);
    if (!handler) this.romHandlers.set(memory, (handler = this.createRomHandler(memory)));
    return { timing, storage: { memory, offset }, handler };
  }

  private hasExternalRange(address: number, length: number): boolean {
    return this.externalRanges.some((range) => overlaps(range, address, length));
  }

  private externalPageAt(address: number): Page {
    const page = this.external.pageAt(address);
    const monitor = this.writeMonitors.find((each) => each.covers(address));
    return monitor ? { ...page, monitor } : page;
  }

  /** An image is of the boot ROM if its reset vector points there. */
  private isImageOf(bootRom: MemoryRegion, segments: readonly Segment[]): boolean {
    // Firmware may be linked at the addresses of a ROM that only boot mode has, so an image of it must fit it exactly.
    const fits = ({ address, bytes }: Segment): boolean =>
      address === startOf(bootRom, true) && bytes.length === bootRom.size;
    if (bootRom.bootOnly && !segments.some(fits)) return false;
    const { addressBits, vectors } = this.context.chip.cpu;
    const byteAt = (at: number): number =>
      segments.map(({ address, bytes }) => bytes[at - address]).findLast((byte) => byte !== undefined) ?? 0;
    let entry = 0;
    for (let bit = 0; bit < addressBits; bit += 8) entry |= byteAt(vectors.base + vectors.reset + bit / 8) << bit;
    return holdsInBootMode(bootRom, entry);
  }

  private internalPageAt(address: number, boot = this.state.boot): Page | undefined {
    for (const [name, region] of this.regions) {
      const offset = address - (startOf(region, boot) ?? Infinity);
      if (offset < 0 || offset >= region.size) continue;
      const memory = this.memories.get(name);
      if (!memory) return { timing: region, handler: this.context.registerSpace };
      return this.controlledRoms.get(memory)?.pageAt(region, offset) ?? this.pageOf(region, memory, offset);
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
