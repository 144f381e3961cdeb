import type { Chip, Peripheral, Register } from '../model.js';
import { groupBy } from '../collections.js';

/** What a name in a user's map can stand for: one register, or the low and high bytes of a word. */
export interface Target {
  readonly name: string;
  readonly address: number;
  readonly registers: readonly Register[];
}

/** Looks up a chip's registers and other names, ignoring letter case. */
export class ChipIndex {
  /** The length of the longest name that `target` knows. */
  readonly maxNameLength: number;
  private readonly targets = new Map<string, Target>();
  private readonly byAddress: Map<number, Register[]>;
  private readonly otherNames: Set<string>;
  private readonly peripherals: Map<string, Peripheral>;

  constructor(readonly chip: Chip) {
    const { registers, interrupts, pins, peripherals } = chip;
    this.byAddress = groupBy(registers, ({ address }) => address);
    for (const low of registers.filter(({ name }) => name.endsWith('L'))) {
      const name = low.name.slice(0, -1);
      const high = this.registersAt(low.address + 1).find((register) => register.name === `${name}H`);
      if (high) this.targets.set(name.toUpperCase(), { name, address: low.address, registers: [low, high] });
    }
    for (const register of registers) {
      const { name, address } = register;
      this.targets.set(name.toUpperCase(), { name, address, registers: [register] });
    }
    this.maxNameLength = registers.reduce((longest, { name }) => Math.max(longest, name.length), 0);
    const others = [...registers.flatMap(({ fields }) => fields), ...interrupts, ...pins];
    this.otherNames = new Set(others.map(({ name }) => name.toUpperCase()));
    this.peripherals = new Map(peripherals.map((peripheral) => [peripheral.name.toUpperCase(), peripheral]));
  }

  target(name: string): Target | undefined {
    return this.targets.get(name.toUpperCase());
  }

  peripheral(name: string): Peripheral | undefined {
    return this.peripherals.get(name.toUpperCase());
  }

  registersAt(address: number): readonly Register[] {
    return this.byAddress.get(address) ?? [];
  }

  isFieldInterruptOrPin(name: string): boolean {
    return this.otherNames.has(name.toUpperCase());
  }

  isChipOrPeripheral(name: string): boolean {
    return name.toUpperCase() === this.chip.name.toUpperCase() || this.peripheral(name) !== undefined;
  }

  isInRegisterArea(address = NaN): boolean {
    return this.chip.memory.some(
      ({ kind, start, size }) => kind === 'registers' && address >= start && address < start + size,
    );
  }
}
