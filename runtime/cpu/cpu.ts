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

/** Memory as the owner of a lone CPU provides it, a byte at a time. */
export interface ByteBus {
  read(address: number): number;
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

/** The CPU alone, on memory of your own. It starts in the reset state, but with PC at 0. */
export class Cpu extends CpuRegisters {
  readonly #core: Interpreter;
  readonly #bus: SplittingBus;
  readonly #decode: ReturnType<typeof decoderFor>;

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

  /** Runs one instruction, or one item of a repeat, and gives its states. A halted CPU idles for one state. */
  step(): number {
    const core = this.#core;
    if (this.halted) return 1;
    core.slots[Slot.deferred] = 0;
    const instruction = this.#decode(this.#bus.fetch, this.pc);
    return core.run(prepare(instruction, NO_FETCH_TIME), (this.pc + instruction.length) & core.layout.addressMask);
  }

  /**
   * Offers an interrupt; `vector` is its offset in the vector table. Gives the states that entering the handler took,
   * or 0 if the CPU does not accept it now.
   */
  interrupt(vector: number, level: number): number {
    const core = this.#core;
    checkRequest(vector, level, core.layout.description);
    if (core.slots[Slot.deferred] || level < core.slots[Slot.IFF]) return 0;
    return core.interrupt(core.layout.description.vectors.base + vector, level);
  }
}
