// The JavaScript functions that translated code calls: for accesses that are not to plain memory, and for rare results.
import type { Size } from '../../../generated/support/cpu-description.js';
import { MAX_BYTE_STATES } from '../../memory/attributes.js';
import type { Bus } from '../../memory/bus.js';
import type { RareResult } from '../core.js';
import { Slot } from '../layout.js';
import { Scratch, type HostCalls } from './abi.js';

export class Host {
  private readonly rareFunctions: RareResult[] = [];

  constructor(
    private readonly words: Int32Array,
    private readonly bus: Bus,
    /** Sets the machine's time to the moment at which `statesLeft` states of the current run were left. */
    private readonly seek: (statesLeft: number) => void,
  ) {}

  readonly rareIndex = (rare: RareResult): number =>
    this.rareFunctions.includes(rare) ? this.rareFunctions.indexOf(rare) : this.rareFunctions.push(rare) - 1;

  readonly calls: HostCalls = {
    rare: (index, a, b) => this.rareFunctions[index](a, b),
    read: (address, size, statesLeft, pc) => {
      this.begin(statesLeft, pc);
      const value = this.bus.readAndCache(address, size as Size);
      this.finish(size);
      return value;
    },
    write: (address, size, statesLeft, pc, value, modifying) => {
      this.begin(statesLeft, pc);
      this.bus.invalidateReadCache();
      this.bus.writeBytes(address, size as Size, value, modifying !== 0);
      this.finish(size);
    },
  };

  private begin(statesLeft: number, pc: number): void {
    this.seek(statesLeft);
    this.words[Slot.PC] = pc;
    this.bus.states = 0;
  }

  private finish(size: number): void {
    const { words, bus } = this;
    words[Scratch.accessStates / 4] = bus.states;
    // The block's check of the time assumed a quicker access, so the rest of the block might overrun the next event.
    if (bus.states > MAX_BYTE_STATES * size) words[Slot.yield] = 1;
  }
}
