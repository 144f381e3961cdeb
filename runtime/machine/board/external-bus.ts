import { hex } from '../../../common/hex.js';
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { AddressMapper, BusController, BusRoute } from '../../../generated/support/services.js';
import { Memory, OFFSET_MASK, PAGE_SIZE } from '../../memory/memory.js';
import type { Handler, Page, Storage } from '../../memory/page.js';
import { FAST, type BusTiming } from '../../memory/timing.js';
import type { Diagnostics } from '../diagnostics/diagnostics.js';
import type { Pads } from '../pins/pads.js';
import type { RunState } from '../run-state.js';
import { AddressDecoder, type BusCycle } from './address-decoder.js';
import { findRangeStart, type PlacedMemory } from './board.js';
import { BusPins } from './bus-pins.js';
import { physicalSpaceOf } from './bus-signals.js';
import { checkDevice, checkReadResult } from './check-device.js';
import type { AttachedDevice, Device } from './device.js';

/** The value of a read when nothing drives the data bus. */
const OPEN_BUS = 0xff;
/** Unmapped accesses are reported once for each block of this size, because one faulty loop makes thousands. */
const REPORT_BLOCK_SIZE = 0x10000;

export interface ExternalBusContext {
  readonly chip: ChipDescription;
  readonly diagnostics: Diagnostics;
  readonly pads: Pads;
  readonly runState: RunState;
}

/** What the external bus needs of the address map that it is part of. */
interface ParentMap {
  pageOf(timing: BusTiming, memory: Memory, offset: number): Page;
  isExternal(address: number): boolean;
  selectMapping(): void;
  refresh(): void;
}

interface AttachedMemory extends PlacedMemory {
  readonly memory: Memory;
}

interface DecodedDevice extends AttachedDevice {
  /** Handles the pages in which the device responds. */
  readonly handler: Handler;
}

/** Everything on the chip's external bus: the board's ROM and RAM, and users' devices. */
export class ExternalBus {
  controller: BusController = { areaAt: () => FAST };
  readonly mappers: AddressMapper[] = [];
  readonly pins: BusPins;
  private readonly memories: AddressDecoder<AttachedMemory>;
  private readonly devices: AddressDecoder<DecodedDevice>;
  /** The RAM that fills the whole address space if the board lists no memory. */
  private readonly defaultRam: Memory | undefined;
  /** The RAM that the mappers add to `defaultRam`, by their names for it. */
  private readonly mapperRams = new Map<string | undefined, Memory>();
  /** The lines of a physical address that have a pin. */
  private readonly pinMask: number;

  /** Handles the pages that hold nothing, and the bytes of a page that its first device does not cover. */
  private readonly undecoded: Handler = {
    read: (address) => this.deviceAt(address, 1)?.handler.read(address) ?? this.reportUnmapped(address, 'read'),
    write: (address, byte, modifying) => {
      const target = this.deviceAt(address, 1);
      if (target) target.handler.write(address, byte, modifying);
      else this.reportUnmapped(address, 'written');
    },
    peek: (address) => this.deviceAt(address, 1)?.handler.peek(address) ?? OPEN_BUS,
  };

  constructor(
    private readonly context: ExternalBusContext,
    boardMemories: readonly PlacedMemory[] | undefined,
    private readonly map: ParentMap,
  ) {
    this.pins = new BusPins(context.chip, context.pads, () => map.selectMapping());
    this.pinMask = physicalSpaceOf(context.chip) - 1;
    this.memories = new AddressDecoder(this.pins);
    this.devices = new AddressDecoder(this.pins);
    if (!boardMemories) this.defaultRam = new Memory('external', 2 ** context.chip.cpu.addressBits, true);
    for (const target of boardMemories ?? []) {
      this.memories.add({ ...target, memory: new Memory(`board.${target.name}`, target.size, target.writable) });
    }
    this.pins.connect(this.memories.targets);
  }

  get allMemories(): Memory[] {
    return this.defaultRam ? [this.defaultRam, ...this.mapperRams.values()] : [...this.boardMemories.values()];
  }

  /** The board's memories, by the board's names for them. */
  get boardMemories(): Map<string, Memory> {
    return new Map(this.memories.targets.map(({ name, memory }) => [name, memory]));
  }

  get allDevices(): Device[] {
    return this.devices.targets.map(({ device }) => device);
  }

  /** Whether two addresses may reach the same byte of a memory. */
  get mayMirror(): boolean {
    return this.defaultRam === undefined;
  }

  /** Attaches a device. Returns a function that detaches it. */
  attach(device: Device): () => void {
    const attached = checkDevice(device, this.context.chip, this.devices.targets, (at) => this.map.isExternal(at));
    const target = { ...attached, handler: this.handlerOf(attached) };
    this.devices.add(target);
    this.afterDevicesChanged();
    return () => {
      this.devices.remove(target);
      this.afterDevicesChanged();
    };
  }

  addMapper(mapper: AddressMapper): void {
    this.mappers.push(mapper);
    if (!this.defaultRam) return;
    for (const [name, size] of Object.entries(mapper.rams ?? {})) {
      this.mapperRams.set(name, new Memory(`external.${name}`, size, true));
    }
  }

  /** What responds to the `length` bytes from an address. They lie in one page. */
  pageAt(address: number, length = PAGE_SIZE): Page {
    const area = this.controller.areaAt(address);
    const device = this.deviceAt(address, length);
    if (device) return { timing: area, handler: device.handler };
    const storage = this.defaultStorage(this.routeOf(address), address) ?? this.boardStorage(address);
    if (!storage) return { timing: area, handler: this.undecoded };
    return this.map.pageOf(area, storage.memory, storage.offset & ~OFFSET_MASK);
  }

  /** For loading an image: the memory that a route leads to, whatever firmware has set so far. */
  storageAlong(route: BusRoute, logical: number): Storage | undefined {
    const { memories } = this;
    const address = this.physicalAddress(route, logical);
    const fixed = memories.at(address, 1);
    if (fixed) return { memory: fixed.memory, offset: memories.offsetIn(fixed, address) };
    const selected = memories.targets.filter(({ chipSelect }) => chipSelect !== undefined);
    const target =
      selected.find(({ chipSelect }) => chipSelect === route.chipSelect) ??
      selected.find((each) => findRangeStart(each, logical) !== undefined);
    return target ? { memory: target.memory, offset: address % target.size } : this.defaultStorage(route, logical);
  }

  /** Like `pageAt`, for loading an image. A memory is found at its `start` even before firmware has mapped it there. */
  imagePageAt(address: number): Page {
    for (const target of this.memories.targets) {
      const start = findRangeStart(target, address);
      if (start !== undefined) return this.map.pageOf(FAST, target.memory, (address - start) % target.size);
    }
    return this.pageAt(address);
  }

  /** Explains an address that has no memory. Returns a hint, which may be empty, or undefined if a device is there. */
  whyUnmapped(address: number): string | undefined {
    return this.deviceAt(address, 1) ? undefined : this.explainUnmapped(address);
  }

  private routeOf(address: number): BusRoute | undefined {
    const { mappers } = this;
    let route: BusRoute | undefined;
    for (let index = 0; !route && index < mappers.length; index++) route = mappers[index].routeOf(address);
    return route;
  }

  private physicalAddress(route: BusRoute | undefined, logical: number): number {
    return (route?.address ?? logical) & this.pinMask;
  }

  private cycleAt(address: number): BusCycle {
    const route = this.routeOf(address);
    const areaSelect = this.controller.areaAt(address).chipSelect;
    return { address: this.physicalAddress(route, address), areaSelect, extraSelect: route?.chipSelect };
  }

  /** Undefined if the board lists its memories. */
  private defaultStorage(route: BusRoute | undefined, logical: number): Storage | undefined {
    const memory = this.mapperRams.get(route?.ram) ?? this.defaultRam;
    return memory && { memory, offset: (route?.address ?? logical) % memory.size };
  }

  private boardStorage(address: number): Storage | undefined {
    const { memories } = this;
    const cycle = this.cycleAt(address);
    const target = memories.decode(cycle, 1) ?? memories.heldLow;
    return target && { memory: target.memory, offset: memories.offsetIn(target, cycle.address) };
  }

  private afterDevicesChanged(): void {
    this.pins.connect([...this.memories.targets, ...this.devices.targets]);
    this.map.refresh();
  }

  /** A device with a fixed address may cover only part of a page, so its handler passes the rest on. */
  private handlerOf(target: AttachedDevice): Handler {
    const { pins, undecoded } = this;
    const { device, chipSelect, starts, size } = target;
    const offsetOf = (logical: number): number => {
      const address = this.physicalAddress(this.routeOf(logical), logical);
      return chipSelect === undefined ? address - starts[0] : pins.addressOnPins(address) & (size - 1);
    };
    const covers = (offset: number): boolean => offset >= 0 && offset < size;
    return {
      read: (address) => {
        const offset = offsetOf(address);
        if (!covers(offset)) return undecoded.read(address);
        const byte = checkReadResult(device.read?.(offset), target) ?? OPEN_BUS;
        this.controller.afterDevice?.(address);
        return byte & 0xff;
      },
      write: (address, byte) => {
        const offset = offsetOf(address);
        if (!covers(offset)) return undecoded.write(address, byte, false);
        device.write?.(offset, byte);
        this.controller.afterDevice?.(address);
      },
      peek: (address) => {
        const offset = offsetOf(address);
        if (!covers(offset)) return undecoded.peek(address);
        return (checkReadResult(device.peek?.(offset), target) ?? OPEN_BUS) & 0xff;
      },
    };
  }

  /**
   * On a real board, a device and a memory that are selected together would contend for the bus. Here, the one that the
   * address selects wins over one whose chip select pin is a port held low.
   */
  private deviceAt(address: number, length: number): DecodedDevice | undefined {
    const { devices, memories } = this;
    if (devices.targets.length === 0) return undefined;
    const cycle = this.cycleAt(address);
    return devices.decode(cycle, length) ?? (memories.decode(cycle, 1) ? undefined : devices.heldLow);
  }

  private reportUnmapped(address: number, access: 'read' | 'written'): number {
    const { diagnostics, runState } = this.context;
    // Creating a machine and loading an image both read the reset vector. A program with an explicit entry point need
    // not have a vector, so report only during a run.
    if (!runState.running) return OPEN_BUS;
    const message = `${hex(address, 6)} was ${access}, but nothing is there${this.explainUnmapped(address)}`;
    diagnostics.report('unmapped-access', hex(address - (address % REPORT_BLOCK_SIZE), 6), message);
    return OPEN_BUS;
  }

  private explainUnmapped(address: number): string {
    const { address: physical, areaSelect, extraSelect } = this.cycleAt(address);
    const selected = [...this.devices.targets, ...this.memories.targets].filter(
      (target) => target.chipSelect !== undefined,
    );
    const inArea = selected.find(({ chipSelect }) => chipSelect === extraSelect || chipSelect === areaSelect);
    if (inArea) return `: ${inArea.name} is behind ${inArea.chipSelect}, which the port settings connect to no pin`;
    const intended = selected.find((target) => findRangeStart(target, address) !== undefined);
    if (intended) return `: ${intended.name} is behind ${intended.chipSelect}, whose area does not hold this address`;
    return physical === address ? '' : `: the present bank makes it the physical address ${hex(physical, 6)}`;
  }
}
