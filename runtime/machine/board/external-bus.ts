import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { BusController } from '../../../generated/support/services.js';
import { hex } from '../../../common/hex.js';
import { FAST, type BusTiming } from '../../memory/timing.js';
import type { Handler, Page } from '../../memory/bus.js';
import { Memory, PAGE_SIZE } from '../../memory/memory.js';
import type { Diagnostics } from '../diagnostics/diagnostics.js';
import type { Pads } from '../pins/pads.js';
import type { RunState } from '../run-state.js';
import { startHolding, type FittedMemory } from './board.js';
import { checkAnswer, checkDevice, type AttachedDevice, type Device } from './device.js';
import { SelectLines } from './select-lines.js';

/** What a read gives where nothing drives the data bus. */
const FLOATING = 0xff;
/** Accesses to nothing are reported once for each block of this size, since a stray loop makes thousands. */
const REPORTED_BLOCK = 0x10000;

export interface ExternalBusContext {
  readonly chip: ChipDescription;
  readonly diagnostics: Diagnostics;
  readonly pads: Pads;
  readonly runState: RunState;
}

/** What the external bus needs of the address map that it is part of. */
interface MapOwner {
  pageOf(timing: BusTiming, memory: Memory, offset: number): Page;
  refresh(): void;
}

interface MemoryPart extends FittedMemory {
  readonly memory: Memory;
}

/** All that is outside the chip: the board's ROM and RAM, and users' devices. */
export class ExternalBus {
  controller: BusController = { areaAt: () => FAST };
  private readonly memories: SelectLines<MemoryPart>;
  private readonly devices: SelectLines<AttachedDevice>;
  /** What fills the space if the board does not say. */
  private readonly plainRam: Memory | undefined;

  /** Takes every page that has no memory. */
  private readonly handler: Handler = {
    read: (address) => {
      const part = this.deviceAt(address, 1);
      if (!part) return this.reportNothing(address, 'read');
      const byte = checkAnswer(part.device.read?.(this.devices.offsetIn(part, address)), part) ?? FLOATING;
      this.controller.afterDevice?.(address);
      return byte & 0xff;
    },
    write: (address, byte) => {
      const part = this.deviceAt(address, 1);
      if (!part) return void this.reportNothing(address, 'written');
      part.device.write?.(this.devices.offsetIn(part, address), byte);
      this.controller.afterDevice?.(address);
    },
    peek: (address) => {
      const part = this.deviceAt(address, 1);
      return ((part && checkAnswer(part.device.peek?.(this.devices.offsetIn(part, address)), part)) ?? FLOATING) & 0xff;
    },
  };

  constructor(
    private readonly context: ExternalBusContext,
    fitted: readonly FittedMemory[] | undefined,
    private readonly map: MapOwner,
  ) {
    this.memories = new SelectLines(context.pads, () => map.refresh());
    this.devices = new SelectLines(context.pads, () => map.refresh());
    if (!fitted) this.plainRam = new Memory('external', 2 ** context.chip.cpu.addressBits, true);
    for (const part of fitted ?? []) {
      this.memories.add({ ...part, memory: new Memory(`board.${part.name}`, part.size, part.writable) });
    }
  }

  get allMemories(): Memory[] {
    return this.plainRam ? [this.plainRam] : this.memories.parts.map(({ memory }) => memory);
  }

  get allDevices(): Device[] {
    return this.devices.parts.map(({ device }) => device);
  }

  /** Whether two addresses may be the same byte. */
  get mayMirror(): boolean {
    return this.plainRam === undefined;
  }

  /** Gives a function that takes the device away. */
  attach(device: Device): () => void {
    const remove = this.devices.add(checkDevice(device, this.context.chip, this.devices.parts));
    this.map.refresh();
    return () => {
      remove();
      this.map.refresh();
    };
  }

  pageAt(address: number): Page {
    const area = this.controller.areaAt(address);
    if (this.deviceAt(address, PAGE_SIZE)) return { timing: area, handler: this.handler };
    if (this.plainRam) return this.map.pageOf(area, this.plainRam, address);
    const part = this.memories.decoded(address, 1, area.chipSelect) ?? this.memories.held;
    if (!part) return { timing: area, handler: this.handler };
    return this.map.pageOf(area, part.memory, this.memories.offsetIn(part, address));
  }

  /** An image reaches a memory at its `start` although firmware has not yet mapped it there. */
  imagePageAt(address: number): Page {
    for (const part of this.memories.parts) {
      const start = startHolding(part, address);
      if (start !== undefined) return this.map.pageOf(FAST, part.memory, (address - start) % part.size);
    }
    return this.pageAt(address);
  }

  /** For an address that has no memory: undefined if a device is there, and otherwise a hint, which may be empty. */
  whyEmpty(address: number): string | undefined {
    return this.deviceAt(address, 1) ? undefined : this.explainNothing(address);
  }

  /** Two parts that are selected together would fight; here one that the decoding picks wins over one held low. */
  private deviceAt(address: number, length: number): AttachedDevice | undefined {
    const { devices, memories } = this;
    if (devices.parts.length === 0) return undefined;
    const { chipSelect } = this.controller.areaAt(address);
    const decoded = devices.decoded(address, length, chipSelect);
    return decoded ?? (memories.decoded(address, 1, chipSelect) ? undefined : devices.held);
  }

  private reportNothing(address: number, access: 'read' | 'written'): number {
    const { diagnostics, runState } = this.context;
    // Making a machine and loading it read the reset vector, which a program that is given its entry need not have.
    if (!runState.running) return FLOATING;
    const message = `${hex(address, 6)} was ${access}, but nothing is there${this.explainNothing(address)}`;
    diagnostics.report('unmapped-access', hex(address - (address % REPORTED_BLOCK), 6), message);
    return FLOATING;
  }

  private explainNothing(address: number): string {
    const { chipSelect } = this.controller.areaAt(address);
    const selected = [...this.devices.parts, ...this.memories.parts].filter((part) => part.chipSelect !== undefined);
    const inArea = selected.find((part) => part.chipSelect === chipSelect);
    if (inArea) return `: ${inArea.name} is behind ${chipSelect}, which the port settings connect to no pin`;
    const meant = selected.find((part) => startHolding(part, address) !== undefined);
    return meant ? `: ${meant.name} is behind ${meant.chipSelect}, whose area does not hold this address` : '';
  }
}
