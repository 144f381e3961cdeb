// Dispatches each access to a special function register to the peripheral that owns the address, once the access has
// passed the rules of the spec. For translated code, it also notes which later accesses need not come here.
import { hex } from '../../../common/hex.js';
import type { FieldLayout } from '../../../generated/support/chip-description.js';
import type { RegisterPort } from '../../../generated/support/peripheral.js';
import type { Handler } from '../../memory/page.js';
import type { InlineRead, InlineWrite, IoSpace, ResolvedRegister } from '../../cpu/io-space.js';
import type { RegisterCache } from '../../cpu/register-cache.js';
import type { Scheduler } from '../clocks/scheduler.js';
import type { Diagnostics } from '../diagnostics/diagnostics.js';
import { relativesWith } from '../diagnostics/relatives.js';
import type { PortRegister } from '../pins/port-register.js';
import { resolveRead, resolveWrite } from './resolve.js';
import { isRestricted, WriteRules } from './write-rules.js';

/** The value of a read when no register drives the bus. */
const OPEN_BUS = 0xff;

/** A port's value is cached only if it holds for this many cycles, as the run must end when the value may change. */
const MIN_CACHED_CYCLES = 200;

/** The registers at one address. A read-only and a write-only register may share an address. */
class AddressEntry implements ResolvedRegister {
  reader: RegisterPort | undefined = undefined;
  writer: RegisterPort | undefined = undefined;
  // The four booleans are copied from the layouts. Layouts have many object shapes, which would make each access slow.
  readable = false;
  readOnly = false;
  protected = false;
  /** Whether the spec restricts read-modify-write of this register. */
  hasModifyRule = false;
  /** The fields of `writer` that have a fixed value or reserved values. */
  restricted: readonly FieldLayout[] = [];
  pins: PortRegister | undefined = undefined;
  readonly watchers: (() => void)[] = [];
  /** Whether `read` and `write` have been worked out. That happens when an access is first translated. */
  isResolved = false;
  read: InlineRead | undefined = undefined;
  write: InlineWrite | undefined = undefined;
}

export class RegisterSpace implements Handler, IoSpace {
  readonly protectedWriteListeners: (() => void)[] = [];
  /** Whether the protect key is on. */
  private locked = false;
  private readonly entries: (AddressEntry | undefined)[] = [];
  private readonly rules: WriteRules;
  /** What other chips have at each unassigned address that was used. Firmware may poll such an address. */
  private readonly hints = new Map<number, string>();

  constructor(
    stored: Uint8Array,
    readonly cache: RegisterCache,
    private readonly scheduler: Scheduler,
    private readonly diagnostics: Diagnostics,
  ) {
    this.rules = new WriteRules(stored, diagnostics);
  }

  add(port: RegisterPort): void {
    const { address, access, fields, readModifyWrite } = port.layout;
    const entry = this.entryAt(address);
    if (access !== 'write-only' || !entry.reader) {
      entry.reader = port;
      entry.readable = access !== 'write-only' && access !== 'none';
    }
    if (access !== 'read-only' || !entry.writer) {
      entry.writer = port;
      entry.readOnly = access === 'read-only';
      entry.protected = port.layout.protected === true;
      entry.hasModifyRule = readModifyWrite !== undefined;
      entry.restricted = Object.values(fields).filter(isRestricted);
    }
  }

  addPins(address: number, pins: PortRegister): void {
    this.entryAt(address).pins = pins;
  }

  /** Calls `watcher` after each write to an address, whichever peripheral owns the register there. */
  watch(address: number, watcher: () => void): void {
    this.entryAt(address).watchers.push(watcher);
    this.cache.dropAll();
  }

  setLocked(locked: boolean): void {
    this.locked = locked;
    this.cache.dropAll();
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
    if (entry.readOnly || (this.locked && entry.protected)) return this.dropWrite(writer);
    if (modifying && entry.hasModifyRule) this.rules.checkModification(writer, entry.pins, byte);
    for (let index = 0; index < restricted.length; index++)
      this.rules.checkValue(writer.layout, restricted[index], byte);
    writer.write(byte);
    for (let index = 0; index < watchers.length; index++) watchers[index]();
  }

  peek(address: number): number {
    return this.entries[address]?.reader?.peek() ?? OPEN_BUS;
  }

  resolve(address: number): ResolvedRegister | undefined {
    const entry = this.entries[address];
    // An address that only has a name may belong to the external bus.
    if (entry?.reader?.layout.access === 'none') return undefined;
    if (!entry || entry.isResolved) return entry;
    const { reader, writer, readable, pins } = entry;
    const line = this.cache.allocate();
    entry.isResolved = true;
    if (line !== undefined && reader && readable) entry.read = resolveRead(reader, line, pins);
    if (line !== undefined && writer) entry.write = resolveWrite(writer, line, pins);
    return entry;
  }

  readAndCache(address: number): number {
    const { read, pins } = this.entries[address] as AddressEntry;
    if (read === undefined) this.cache.dropVolatile();
    const value = this.read(address);
    if (read === undefined) return value;
    if (read.kind === 'port' && pins) this.cachePort(read.line, pins, value);
    else if (!pins || this.holdsLongEnough(pins)) this.cache.setSteadyValue(read.line, value);
    return value;
  }

  writeAndCache(address: number, byte: number, modifying: boolean): void {
    const entry = this.entries[address] as AddressEntry;
    this.cache.dropVolatile();
    this.write(address, byte, modifying);
    if (entry.write === undefined || entry.watchers.length > 0 || (this.locked && entry.protected)) return;
    this.cache.setQuietBits(entry.write.line, entry.pins?.bits.quiet ?? 0xff);
  }

  private dropWrite({ layout }: RegisterPort): void {
    this.rules.reportDropped(layout);
    if (layout.access !== 'read-only') for (const listener of this.protectedWriteListeners) listener();
  }

  private cachePort(line: number, pins: PortRegister, value: number): void {
    const { latched, ones, switchable, signals } = pins.bits;
    if (signals === 0 || this.holdsLongEnough(pins))
      this.cache.setPortMasks(line, latched, ones | (value & signals), switchable, signals !== 0);
  }

  /** Whether a port's value is worth caching. If so, the CPU's run ends before a lazy output can change that value. */
  private holdsLongEnough(pins: PortRegister): boolean {
    const { scheduler } = this;
    const change = pins.nextSignalChange();
    if (change < scheduler.now + MIN_CACHED_CYCLES) return false;
    scheduler.pauseBy(change);
    return true;
  }

  private entryAt(address: number): AddressEntry {
    return (this.entries[address] ??= new AddressEntry());
  }

  private unassigned(address: number, access: 'read' | 'written'): number {
    const at = hex(address, 4);
    let hint = this.hints.get(address);
    if (hint === undefined) {
      const others = relativesWith((_, other) => other === address);
      this.hints.set(address, (hint = others ? `; ${others} there` : ''));
    }
    this.diagnostics.report('unassigned-register', at, `${at} was ${access}, but no register is there${hint}`);
    return OPEN_BUS;
  }
}
