// Dispatches each access to a special function register to the peripheral that owns the address. It also enforces the
// access rules of the spec, such as read-only, the protect key and reserved values, and reports each violation.
import { hex } from '../../common/hex.js';
import type { FieldLayout, RegisterLayout } from '../../generated/support/chip-description.js';
import { extract, masksOf } from '../../generated/support/fields.js';
import type { RegisterPort } from '../../generated/support/peripheral.js';
import type { Handler } from '../memory/bus.js';
import type { Diagnostics } from './diagnostics/diagnostics.js';

/** The value of a read when no register drives the bus. */
const OPEN_BUS = 0xff;

/** The pins of a port register, with their present settings. */
export interface PortPins {
  /** False while a pin carries a peripheral's lazy output, which can change without an event. */
  isSteady(): boolean;
  /** Returns the mask of the pins that are inputs. */
  inputs(): number;
}

/** The registers at one address. A read-only and a write-only register may share an address. */
interface AddressEntry {
  reader: RegisterPort | undefined;
  writer: RegisterPort | undefined;
  // The five booleans are copied from the layouts. Layouts have many object shapes, which would make each access slow.
  readable: boolean;
  steady: boolean;
  readOnly: boolean;
  protected: boolean;
  /** Whether the spec restricts read-modify-write of this register. */
  hasModifyRule: boolean;
  /** The fields of `writer` that have a fixed value or reserved values. */
  restricted: readonly FieldLayout[];
  pins: PortPins | undefined;
  readonly watchers: (() => void)[];
}

const emptyEntry = (): AddressEntry => ({
  reader: undefined,
  writer: undefined,
  readable: false,
  steady: false,
  readOnly: false,
  protected: false,
  hasModifyRule: false,
  restricted: [],
  pins: undefined,
  watchers: [],
});

const isRestricted = ({ mustWrite, reserved }: FieldLayout): boolean =>
  mustWrite !== undefined || reserved !== undefined;

export class RegisterSpace implements Handler {
  /** Whether the protect key is on. */
  locked = false;
  private readonly entries: (AddressEntry | undefined)[] = [];

  constructor(
    private readonly stored: Uint8Array,
    private readonly diagnostics: Diagnostics,
  ) {}

  add(port: RegisterPort): void {
    const { address, access, fields, readModifyWrite } = port.layout;
    const entry = this.entryAt(address);
    if (access !== 'write-only' || !entry.reader) {
      entry.reader = port;
      entry.readable = access !== 'write-only' && access !== 'none';
      entry.steady = port.steady && access !== 'write-only';
    }
    if (access !== 'read-only' || !entry.writer) {
      entry.writer = port;
      entry.readOnly = access === 'read-only';
      entry.protected = port.layout.protected === true;
      entry.hasModifyRule = readModifyWrite !== undefined;
      entry.restricted = Object.values(fields).filter(isRestricted);
    }
  }

  addPins(address: number, pins: PortPins): void {
    this.entryAt(address).pins = pins;
  }

  /** Calls `watcher` after each write to an address, whichever peripheral owns the register there. */
  watch(address: number, watcher: () => void): void {
    this.entryAt(address).watchers.push(watcher);
  }

  read(address: number): number {
    const entry = this.entries[address];
    if (!entry?.reader) return this.unassigned(address, 'read');
    if (entry.readable) return entry.reader.read();
    const { name, access } = entry.reader.layout;
    if (access === 'write-only') {
      this.diagnostics.report('write-only-read', name, `${name} is write-only, but was read`);
    }
    return OPEN_BUS;
  }

  write(address: number, byte: number, modifying = false): void {
    const entry = this.entries[address];
    if (!entry?.writer) return void this.unassigned(address, 'written');
    const { writer, restricted, watchers } = entry;
    if (entry.readOnly || (this.locked && entry.protected)) return this.refuse(writer.layout);
    if (modifying && entry.hasModifyRule) this.checkModification(writer, entry.pins, byte);
    for (let index = 0; index < restricted.length; index++) this.checkValue(writer.layout, restricted[index], byte);
    writer.write(byte);
    for (let index = 0; index < watchers.length; index++) watchers[index]();
  }

  peek(address: number): number {
    return this.entries[address]?.reader?.peek() ?? OPEN_BUS;
  }

  isSteady(address: number): boolean {
    const entry = this.entries[address];
    return entry !== undefined && entry.steady && (entry.pins === undefined || entry.pins.isSteady());
  }

  private entryAt(address: number): AddressEntry {
    return (this.entries[address] ??= emptyEntry());
  }

  private refuse({ name, access }: RegisterLayout): void {
    if (access === 'read-only')
      this.diagnostics.report('read-only-write', name, `${name} is read-only, but was written`);
    else this.diagnostics.report('protected-write', name, `a write to ${name} was dropped: the protect key is on`);
  }

  private checkModification(port: RegisterPort, pins: PortPins | undefined, byte: number): void {
    const { name, address, readModifyWrite } = port.layout;
    if (readModifyWrite === 'prohibited') {
      this.diagnostics.report('read-modify-write', name, `read-modify-write of ${name} is prohibited; use LD`);
    } else if (readModifyWrite === 'unsafe-if-input') {
      // Find the latches that took their pin's level although the instruction did not change that bit.
      const levels = port.peek();
      let copied = (levels ^ this.stored[address]) & ~(levels ^ byte) & masksOf(port.layout).replaced;
      if (copied !== 0 && pins) copied &= pins.inputs();
      if (copied === 0) return;
      const effect = `copied the levels of input pins (mask ${hex(copied, 2)}) to their latches, which switch the pull-ups`;
      this.diagnostics.report('read-modify-write', name, `read-modify-write of ${name} ${effect}`);
    }
  }

  private checkValue(register: RegisterLayout, layout: FieldLayout, byte: number): void {
    const { name, mustWrite, reserved } = layout;
    const code = extract(byte, layout);
    const wrong = mustWrite !== undefined && code !== mustWrite;
    if (!wrong && !reserved?.includes(code)) return;
    const field = `${register.name}.${name}`;
    if (wrong)
      this.diagnostics.report('wrong-fixed-bit', field, `${field} must be written as ${mustWrite}, not ${code}`);
    else this.diagnostics.report('reserved-value', field, `${field} was set to ${code}, which is reserved`);
  }

  private unassigned(address: number, access: 'read' | 'written'): number {
    const at = hex(address, 4);
    this.diagnostics.report('unassigned-register', at, `${at} was ${access}, but no register is there`);
    return OPEN_BUS;
  }
}
