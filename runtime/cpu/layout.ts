// The CPU's state is one array of 32-bit state slots, which both engines work on. `Slot` names the fixed slots. The
// general registers and the control registers follow them, where `CpuLayout` says.
import { cpu as builtIn } from '../../generated/cpu/index.js';
import type { CpuDescription, CpuRegister, FlagName } from '../../generated/support/cpu-description.js';

// This is an enum because the bundler then inlines the numbers.
export enum Slot {
  // Each flag's slot holds 0 or 1.
  S = 0,
  Z = 1,
  H = 2,
  V = 3,
  N = 4,
  C = 5,
  alternateFlags = 6,
  PC = 7,
  IFF = 8,
  RFP = 9,
  halted = 10,
  /** One more instruction must run before interrupts are sampled. */
  deferred = 11,
  /** The highest interrupt level that is being requested, or -1. */
  requestedLevel = 12,
  /** Not 0 if the engine must return to the machine when the current instruction ends. See also `YIELD_FOR_EVENT`. */
  yield = 13,
  /** The `Misuse` that the last instruction has made, or 0. */
  misuse = 14,
}

/** A bit of `Slot.yield`: the next event has moved. If no other bit is set, the engine may run on up to it. */
export const YIELD_FOR_EVENT = 2;

export const FLAG_NAMES: readonly FlagName[] = ['S', 'Z', 'H', 'V', 'N', 'C'];

const FIRST_REGISTER = Slot.misuse + 1;

/** Which slot holds each register of a CPU. */
export class CpuLayout {
  readonly slotCount: number;
  readonly addressMask: number;
  /** The registers that instructions use without naming them. */
  readonly implied: Readonly<Record<'A' | 'BC' | 'XDE' | 'XHL' | 'XSP', CpuRegister>>;
  /** The slot of INTNEST, the counter of nested interrupts. */
  readonly nestingSlot: number;
  /** Mask of the bits of SR that must be written as 1. */
  readonly mustWriteOne: number;
  /** The undefined opcodes whose trap pushes the opcode's own address, not the address after it. */
  readonly stackOwnAddress: readonly number[];
  private readonly bankSize: number;
  private readonly controlSlots: ReadonlyMap<string, number>;

  constructor(readonly description: CpuDescription) {
    const { banks, bankedRegisters, dedicatedRegisters, controlRegisters, addressBits } = description;
    this.bankSize = bankedRegisters.length;
    this.addressMask = 2 ** addressBits - 1;
    const firstControl = FIRST_REGISTER + banks * this.bankSize + dedicatedRegisters.length;
    this.controlSlots = new Map(controlRegisters.map(({ name }, index) => [name, firstControl + index]));
    this.slotCount = firstControl + controlRegisters.length;
    this.nestingSlot = this.controlSlot('INTNEST');
    // If the description leaves out `mustWriteOne` or `undefinedCodes`, the built-in CPU's values apply.
    this.mustWriteOne =
      description.status.mustWriteOne ?? (builtIn.status.mustWriteOne ?? 0) & description.status.fixedOnes;
    this.stackOwnAddress = (description.undefinedCodes ?? builtIn.undefinedCodes)?.stackOwnAddress ?? [];
    const named = (name: string): CpuRegister => this.registerNamed(name) ?? this.missing(name);
    this.implied = { A: named('A'), BC: named('BC'), XDE: named('XDE'), XHL: named('XHL'), XSP: named('XSP') };
  }

  registerNamed(name: string): CpuRegister | undefined {
    return this.description.registers.find((register) => register.name === name);
  }

  /** The slot of a 32-bit register. `index` counts through the banks, and then through the dedicated registers. */
  registerSlot(index: number): number {
    return FIRST_REGISTER + index;
  }

  /** The slot that holds a register while `bank` is the current bank. */
  slotOf(register: CpuRegister, bank: number): number {
    if (register.bank === 'fixed') return FIRST_REGISTER + register.slot;
    if (register.bank === 'previous') bank = (bank || this.description.banks) - 1;
    return FIRST_REGISTER + bank * this.bankSize + register.slot;
  }

  controlSlot(name: string): number {
    return this.controlSlots.get(name) ?? this.missing(name);
  }

  private missing(name: string): never {
    throw new RangeError(`${this.description.name} has no register ${name}`);
  }
}
