// `Cpu` is the public class for the CPU with no chip around it (docs/cpu.md). A machine uses `Engine` instead.
import { cpu as builtInCpu, decoderFor } from '../../generated/cpu/index.js';
import type { CpuDescription, Size } from '../../generated/support/cpu-description.js';
import type { DataBus } from '../memory/bus.js';
import { byteStates, FAST } from '../memory/timing.js';
import { checkNewCpu, checkRequest } from './arguments.js';
import { prepare } from './execute.js';
import { NO_FETCH_TIME } from './fetch-time.js';
import { Interpreter } from './interpreter.js';
import { Slot, CpuLayout } from './layout.js';
import { CpuRegisters } from './registers.js';

/** The memory that you give to a `Cpu`. Wider accesses arrive as single bytes, lowest address first. */
export interface ByteBus {
  /** Returns the byte at an address. It is called for both instructions and data. */
  read(address: number): number;
  /** Stores a byte, 0 to 255, at an address. */
  write(address: number, byte: number): void;
}

/** Splits accesses into bytes, low address first, and times them as on a 16-bit bus without waits. */
class SplittingBus implements DataBus {
  states = 0;

  constructor(
    private readonly bytes: ByteBus,
    private readonly layout: CpuLayout,
  ) {}

  readonly fetch = (address: number): number => this.bytes.read(address & this.layout.addressMask) & 0xff;

  read(address: number, size: Size): number {
    let value = 0;
    for (let index = 0; index < size; index++) value |= this.fetch(this.chargeByte(address, index)) << (index * 8);
    return value;
  }

  write(address: number, size: Size, value: number): void {
    for (let index = 0; index < size; index++)
      this.bytes.write(this.chargeByte(address, index), (value >> (index * 8)) & 0xff);
  }

  private chargeByte(address: number, index: number): number {
    this.states += byteStates(FAST, address + index, index === 0, this.layout.description.timing.busCycle);
    return (address + index) & this.layout.addressMask;
  }
}

/** The CPU alone, on memory that you provide. It starts in the reset state, but with PC at 0. */
export class Cpu extends CpuRegisters {
  readonly #core: Interpreter;
  readonly #bus: SplittingBus;
  readonly #decode: ReturnType<typeof decoderFor>;

  /** `description` is the `cpu` of a chip. The default is the built-in CPU. */
  constructor(bus: ByteBus, description: CpuDescription = builtInCpu) {
    checkNewCpu(bus, description);
    const layout = new CpuLayout(description);
    const splitting = new SplittingBus(bus, layout);
    const core = new Interpreter(layout, new Int32Array(layout.slotCount), splitting);
    super(core, new.target === Cpu);
    this.#core = core;
    this.#bus = splitting;
    this.#decode = decoderFor(description);
    core.resetRegisters();
  }

  /** Sets SR and XSP as the RESET pin does, and loads PC from the reset vector. */
  reset(): void {
    this.#core.reset();
  }

  /**
   * Runs one instruction, or one item of a repeating instruction such as LDIR, and returns the states that it took. A
   * halted CPU idles for one state.
   */
  step(): number {
    const core = this.#core;
    if (this.halted) return 1;
    core.slots[Slot.deferred] = 0;
    const instruction = this.#decode(this.#bus.fetch, this.pc);
    return core.run(prepare(instruction, NO_FETCH_TIME), (this.pc + instruction.length) & core.layout.addressMask);
  }

  /**
   * Requests an interrupt. `vector` is its offset in the vector table. Returns the states that it took to enter the
   * handler, or 0 if the CPU does not accept the request now.
   */
  interrupt(vector: number, level: number): number {
    const core = this.#core;
    checkRequest(vector, level, core.layout.description);
    if (core.slots[Slot.deferred] || level < core.slots[Slot.IFF]) return 0;
    return core.interrupt(core.layout.description.vectors.base + vector, level);
  }
}
