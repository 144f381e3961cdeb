// Resolves the names in debugger expressions: CPU registers, special function registers and their fields, pins, and the
// program's symbols.
import type { FieldLayout, RegisterLayout } from '../../../generated/support/chip-description.js';
import { extract, insert, storageOf } from '../../../generated/support/fields.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import { didYouMean } from '../../../common/suggest.js';
import { Slot, FLAG_NAMES } from '../../cpu/layout.js';
import type { AnyMachine } from '../../api/machine.js';
import { checkLevel, pinNames } from '../../machine/pins/pin-names.js';
import type { Pin } from '../../api/pin.js';
import type { Range } from '../../memory/range.js';
import { registersOf } from '../../machine/chip-registers.js';

/** What a name or an expression refers to. Calling `get` has no side effect on the machine. */
export interface Operand {
  get(): number;
  set?(value: number): void;
  /** The width of the value that `set` accepts. */
  readonly bits?: number;
  /** The value never changes. */
  readonly isConstant?: boolean;
  /** The memory that the value depends on. Missing if it depends on anything else, or on addresses that can change. */
  readonly inputs?: (() => readonly Range[]) | undefined;
  readonly register?: RegisterLayout;
  readonly field?: FieldLayout;
  readonly pin?: Pin;
}

export const constant = (value: number): Operand => ({ get: () => value, isConstant: true, inputs: () => [] });

/** Reads a little-endian number from memory, with no side effect. */
export function peekNumber({ system: { bus } }: AnyMachine, address: number, size: number): number {
  let value = 0;
  for (let index = size - 1; index >= 0; index--) value = value * 256 + bus.peek((address + index) & bus.addressMask);
  return value;
}

export class Scope {
  readonly registers: readonly RegisterLayout[];
  /** Everything but the program's symbols, by upper-case name. */
  private readonly builtIn = new Map<string, Operand>();

  constructor(readonly machine: AnyMachine) {
    this.registers = registersOf(machine.system.chip);
    for (const name of pinNames(machine.system.chip).keys()) {
      const pin = machine.pins[name];
      this.builtIn.set(name, { pin, get: () => pin.level, set: (level) => pin.drive(checkLevel(pin.name, level)) });
    }
    for (const register of this.registers) this.addRegister(register);
    this.addCpu();
    for (const counter of ['instructions', 'states', 'cycles'] as const) {
      this.builtIn.set(counter.toUpperCase(), { get: () => machine[counter] });
    }
  }

  get names(): string[] {
    return [...this.machine.debugInfo.symbolNames, ...this.builtIn.keys()];
  }

  /** A symbol hides a built-in name, unless its value is that register's address, as in a register include file. */
  find(name: string): Operand {
    const builtIn = this.builtIn.get(name.replace(/^\$/, '').toUpperCase());
    const symbol = this.machine.debugInfo.findSymbol(name);
    if (symbol !== undefined && symbol !== builtIn?.register?.address) return constant(symbol);
    if (builtIn) return builtIn;
    const advice = didYouMean(name, this.names);
    throw new InputError(`there is no symbol, register or pin '${name}'${advice ? `; ${advice}` : ''}`);
  }

  /** Reads a register without side effects. A write-only register gives the value last written to it. */
  peek(register: RegisterLayout): number {
    const { registers, registerSpace } = this.machine.system;
    return register.access === 'write-only' ? registers[storageOf(register)] : registerSpace.peek(register.address);
  }

  /** The name of the label or register at exactly this address. */
  nameAt(address: number): string | undefined {
    const label = this.machine.debugInfo.labelBefore(address);
    return label?.address === address ? label.name : this.registers.find((each) => each.address === address)?.name;
  }

  describeData(address: number): string {
    const name = this.nameAt(address) ?? this.machine.debugInfo.symbolAt(address);
    return hex(address, 6) + (name === undefined ? '' : ` (${name})`);
  }

  private addRegister(register: RegisterLayout): void {
    const get = (): number => this.peek(register);
    const set = (byte: number): void => this.machine.system.registerSpace.write(register.address, byte);
    this.builtIn.set(register.name.toUpperCase(), { register, bits: 8, get, set });
    for (const field of Object.values(register.fields)) {
      const operand: Operand = {
        field,
        bits: field.width,
        get: () => extract(get(), field),
        set: field.access === 'read-only' ? undefined : (code) => set(insert(get(), field, code)),
      };
      this.builtIn.set(`${register.name}.${field.name}`.toUpperCase(), operand);
    }
  }

  private addCpu(): void {
    const { cpu, system } = this.machine;
    const { registers, controlRegisters, status, addressBits } = system.chip.cpu;
    const sized = [...registers, ...controlRegisters].map(({ name, size }) => [name, size * 8] as const);
    for (const [name, bits] of [...sized, ...Object.entries({ PC: addressBits, SR: 16, F: 8, "F'": 8 })]) {
      this.builtIn.set(name, { bits, get: () => cpu.get(name), set: (value) => cpu.set(name, value) });
    }
    const flags = FLAG_NAMES.map((flag) => [`${flag}F`, Slot[flag], { shift: status.flags[flag], width: 1 }] as const);
    for (const [name, slot, range] of [
      ...flags,
      ['IFF', Slot.IFF, status.IFF],
      ['RFP', Slot.RFP, status.RFP],
    ] as const) {
      const set = (value: number): void => cpu.set('SR', insert(cpu.get('SR'), range, value));
      this.builtIn.set(name, { bits: range.width, get: () => system.slots[slot], set });
    }
  }
}
