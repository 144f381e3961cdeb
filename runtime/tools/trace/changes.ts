// Finds and formats what an instruction changed, for the last column of a trace: CPU registers and memory accesses.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import type { Size } from '../../../generated/support/cpu-description.js';
import { Slot, FLAG_NAMES } from '../../cpu/layout.js';
import type { System } from '../../machine/system.js';
import { registersOf } from '../../machine/chip-registers.js';
import { HEX_PAIRS } from '../../../common/hex-text.js';

/** A repeat instruction can make 131,072 accesses. A line lists this many, and only counts the rest. */
const MAX_LISTED = 8;

/** The low `bytes` bytes of `value` in hex, without a prefix. It uses a table, because a trace prints millions. */
export function digits(value: number, bytes: number): string {
  let text = '';
  for (let index = bytes - 1; index >= 0; index--) text += HEX_PAIRS[(value >> (index * 8)) & 0xff];
  return text;
}

interface NamedSlot {
  readonly slot: number;
  readonly size: Size;
  /** The register's name, indexed by the current register bank. */
  readonly names: readonly string[];
}

/** Tells which CPU registers differ from when `mark` was called. */
export class RegisterChanges {
  private readonly before: Int32Array;
  private readonly slots: Int32Array;
  private readonly named: readonly NamedSlot[];

  constructor({ slots, engine }: System) {
    const { layout } = engine.interpreter;
    const { registers, controlRegisters, banks } = layout.description;
    const longs = registers.filter(({ size }) => size === 4);
    const byBank = (name: (bank: number) => string): string[] => Array.from({ length: banks }, (_, bank) => name(bank));
    const general = longs
      .filter(({ bank }) => bank === 'fixed')
      .map((register) => {
        const slot = layout.slotOf(register, 0);
        const current = (bank: number): string =>
          (longs.find((other) => other.bank === 'current' && layout.slotOf(other, bank) === slot) ?? register).name;
        return { slot, size: register.size, names: byBank(current) };
      });
    const control = controlRegisters.map(({ name, size }) => ({
      slot: layout.controlSlot(name),
      size,
      names: byBank(() => name),
    }));
    this.named = [...general, ...control, { slot: Slot.alternateFlags, size: 1, names: byBank(() => "F'") }];
    this.slots = slots;
    this.before = slots.slice();
  }

  mark(): void {
    this.before.set(this.slots);
  }

  /** For example ` XWA=0000002A F=-Z-V--`. */
  text(): string {
    const { before, slots } = this;
    let text = '';
    for (const { slot, size, names } of this.named) {
      if (slots[slot] !== before[slot]) text += ` ${names[slots[Slot.RFP]]}=${digits(slots[slot], size)}`;
    }
    let flags = '';
    let flagChanged = false;
    for (const flag of FLAG_NAMES) {
      flags += slots[Slot[flag]] ? flag : '-';
      flagChanged ||= slots[Slot[flag]] !== before[Slot[flag]];
    }
    if (flagChanged) text += ` F=${flags}`;
    for (const name of ['IFF', 'RFP'] as const) {
      if (slots[Slot[name]] !== before[Slot[name]]) text += ` ${name}=${slots[Slot[name]]}`;
    }
    return text;
  }
}

/** Collects the writes to memory, and the reads and writes of special function registers, since `clear`. */
export class Accesses {
  /** The names of the special function registers that were accessed. */
  readonly touched = new Set<string>();
  private listed = '';
  private count = 0;
  private readonly names = { read: new Map<number, string>(), write: new Map<number, string>() };

  constructor(chip: ChipDescription) {
    // A read-only and a write-only register may share an address.
    for (const { name, address, access } of registersOf(chip)) {
      if (access !== 'write-only' || !this.names.read.has(address)) this.names.read.set(address, name);
      if (access !== 'read-only' || !this.names.write.has(address)) this.names.write.set(address, name);
    }
  }

  add(kind: 'read' | 'write', address: number, size: Size, value: number): void {
    let unnamed = 0;
    for (let index = 0; index < size; index++) {
      const name = this.names[kind].get(address + index);
      if (name === undefined) {
        unnamed++;
        continue;
      }
      this.touched.add(name);
      if (++this.count > MAX_LISTED) continue;
      this.listed += ` ${name}${kind === 'read' ? '->' : '<-'}${digits(value >> (index * 8), 1)}`;
    }
    if (kind === 'read' || unnamed === 0 || ++this.count > MAX_LISTED) return;
    this.listed += ` (${digits(address, 3)})<-${digits(value, size)}`;
  }

  /** For example ` SC0BUF->41 (001000)<-41`. */
  text(): string {
    return this.count > MAX_LISTED ? `${this.listed} and ${this.count - MAX_LISTED} more` : this.listed;
  }

  clear(): void {
    if (this.count === 0) return;
    this.touched.clear();
    this.listed = '';
    this.count = 0;
  }
}
