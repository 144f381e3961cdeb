// The CPU and interrupt services.
import { InputError } from '../../../common/input-error.js';
import type { Decoded, Undefined } from '../../../generated/support/instruction.js';
import type {
  ControlRegisterAccess,
  CpuService,
  HleHook,
  InterruptInput,
  InterruptService,
} from '../../../generated/support/services.js';
import { maskFor } from '../../cpu/core.js';
import { Slot } from '../../cpu/layout.js';
import { nestingOf } from '../stack.js';
import type { ServiceContext } from './context.js';

class SlotRegister implements ControlRegisterAccess {
  constructor(
    private readonly slots: Int32Array,
    private readonly slot: number,
    private readonly mask: number,
  ) {}

  get value(): number {
    return this.slots[this.slot] >>> 0;
  }

  set value(value: number) {
    this.slots[this.slot] = value & this.mask;
  }
}

/** The engine takes one hook. Where both cover an address, the first one acts. */
const bothHooks = (first: HleHook, second: HleHook): HleHook => ({
  covers: (address) => first.covers(address) || second.covers(address),
  takeOver: (address) => (first.covers(address) ? first : second).takeOver(address),
});

export class CpuAccess implements CpuService {
  constructor(private readonly context: ServiceContext) {}

  get running(): boolean {
    return this.context.runState.running;
  }

  get pc(): number {
    return this.context.slots[Slot.PC];
  }

  get halted(): boolean {
    return this.context.slots[Slot.halted] !== 0;
  }

  get nesting(): number {
    return nestingOf(this.context);
  }

  get hasStarted(): boolean {
    return this.context.sequencer.instructions > 0;
  }

  instructionAt(address: number): Decoded | Undefined {
    const { cache, interpreter } = this.context.engine;
    return cache.peekAt(address & interpreter.layout.addressMask);
  }

  get(name: string): number {
    this.checkBetweenInstructions('get');
    return this.context.cpu.get(name);
  }

  set(name: string, value: number): void {
    this.checkBetweenInstructions('set');
    this.context.cpu.set(name, value);
  }

  controlRegister(name: string): ControlRegisterAccess {
    const { chip, engine, slots } = this.context;
    const { controlRegisters } = chip.cpu;
    const register = controlRegisters.find((each) => each.name === name);
    if (register) return new SlotRegister(slots, engine.interpreter.layout.controlSlot(name), maskFor(register.size));
    const names = controlRegisters.map((each) => each.name).join(', ');
    throw new InputError(`the CPU has no control register ${name}; it has ${names}`);
  }

  addHleHook(hook: HleHook): void {
    const { cache } = this.context.engine;
    cache.hleHook = cache.hleHook ? bothHooks(cache.hleHook, hook) : hook;
  }

  /** Translated code keeps the registers to itself until it returns, so the two engines would disagree. */
  private checkBetweenInstructions(method: string): void {
    if (this.context.runState.cpuActivity === undefined) return;
    throw new InputError(`cpu.${method} cannot be called during an instruction; schedule an event, and call it there`);
  }
}

export class InterruptAccess implements InterruptService {
  readonly lines: readonly InterruptInput[];

  constructor(private readonly context: ServiceContext) {
    this.lines = [...context.interrupts.lines.values()];
  }

  get entering(): InterruptInput | undefined {
    return this.context.interrupts.entering;
  }

  mapVectors(addressOf: (vector: number) => number): void {
    this.context.sequencer.vectorAddress = addressOf;
  }
}
