// The JavaScript functions that translated code calls: for accesses that are not to plain memory, and for rare results.
import type { Size } from '../../../generated/support/cpu-description.js';
import { MAX_BYTE_STATES } from '../../memory/attributes.js';
import type { Bus } from '../../memory/bus.js';
import type { RareResult } from '../core.js';
import type { IoSpace } from '../io-space.js';
import { Slot, YIELD_FOR_EVENT } from '../layout.js';
import { CUT_SHIFT, NEVER, Scratch, type HostCalls } from './abi.js';

/** The time of the running translated code, which the engine keeps. */
export interface Timekeeper {
  /** Sets the machine's time to the moment at which `statesLeft` states of the current run were left. */
  seek(statesLeft: number): void;
  /**
   * Moves the end of the run to the next event, and returns the number of states cut off. If `mayExtend` is true, that
   * number may be negative. If it would exceed `spare`, the run stays as it is and the result is undefined.
   */
  followNextEvent(spare: number, mayExtend: boolean): number | undefined;
}

export class Host {
  private readonly rareFunctions: RareResult[] = [];

  constructor(
    private readonly words: Int32Array,
    private readonly bus: Bus,
    private readonly io: IoSpace,
    private readonly time: Timekeeper,
  ) {}

  readonly rareIndex = (rare: RareResult): number =>
    this.rareFunctions.includes(rare) ? this.rareFunctions.indexOf(rare) : this.rareFunctions.push(rare) - 1;

  readonly calls: HostCalls = {
    rare: (index, a, b) => this.rareFunctions[index](a, b),
    read: (address, size, statesLeft, pc) => {
      this.beginGeneric(statesLeft, pc);
      const value = this.bus.read(address, size as Size);
      this.words[Scratch.accessStates / 4] = this.endGeneric(size);
      return value;
    },
    write: (address, size, statesLeft, pc, value, modifying) => {
      this.beginGeneric(statesLeft, pc);
      this.bus.write(address, size as Size, value, modifying !== 0);
      return this.endGeneric(size);
    },
    readRegister: (address, statesLeft, pc, spare) => {
      this.beginRegister(address, false, statesLeft, pc);
      return (this.io.readAndCache(address) & 0xff) | this.endRegister(spare, false);
    },
    writeRegister: (address, statesLeft, pc, spare, byte, modifying) => {
      this.beginRegister(address, true, statesLeft, pc);
      this.io.writeAndCache(address, byte, modifying !== 0);
      // A run may end early because a cached read expires then. A write drops such reads, so it may extend the run.
      return this.endRegister(spare, true);
    },
  };

  /** Call it when translated code has returned. */
  endRun(): void {
    if (this.words[Scratch.postponedByte / 4] !== 0) this.makePostponedWrite();
    this.io.cache.dropVolatile();
  }

  /** A postponed write is made before any other access, at the time when the firmware made it. */
  private makePostponedWrite(): void {
    const { words } = this;
    const byte = words[Scratch.postponedByte / 4] & 0xff;
    words[Scratch.postponedByte / 4] = 0;
    this.time.seek(words[Scratch.postponedAt / 4]);
    this.io.write(words[Scratch.postponedAddress / 4], byte, false);
  }

  private begin(statesLeft: number, pc: number): void {
    const { words } = this;
    if (words[Scratch.postponedByte / 4] !== 0) this.makePostponedWrite();
    this.time.seek(statesLeft);
    words[Slot.PC] = pc;
  }

  private beginGeneric(statesLeft: number, pc: number): void {
    this.begin(statesLeft, pc);
    this.bus.states = 0;
    this.io.cache.dropVolatile();
  }

  private endGeneric(size: number): number {
    const { states } = this.bus;
    // The block's check of the time assumed a quicker access, so the rest of the block might overrun the next event.
    if (states > MAX_BYTE_STATES * size) this.words[Slot.yield] = 1;
    return states;
  }

  /** The crash check asks the bus for the present access, to recognise a stack that has run into the registers. */
  private beginRegister(address: number, writing: boolean, statesLeft: number, pc: number): void {
    this.begin(statesLeft, pc);
    this.bus.slowAddress = address;
    this.bus.slowIsWrite = writing;
  }

  private endRegister(spare: number, mayExtend: boolean): number {
    const { words } = this;
    this.bus.slowAddress = -1;
    const cut = words[Slot.yield] === YIELD_FOR_EVENT ? this.time.followNextEvent(spare, mayExtend) : undefined;
    if (cut === undefined) return 0;
    words[Slot.yield] = 0;
    words[Scratch.enteredAt / 4] = NEVER;
    return cut << CUT_SHIFT;
  }
}
