// The flash memory (TMP91FY42 data sheet, section 3.14.6). It is a plain ROM until a command sequence starts an
// operation or enters product ID mode; only then do reads come here. An operation changes the cells when it ends.
import { FlashStub } from '../../../generated/peripherals/flash.js';
import type { RomController, RomHandle } from '../../../generated/support/services.js';
import { hex } from '../../../common/hex.js';
import { describeNextCycle, sequencesOf, startingWith, type Command, type Cycle } from './command-sequences.js';
import { sectorsOf, type Sector } from './sectors.js';

export const ERASED = 0xff;
const MICROSECONDS = 1e6;

/** What the flash does by itself, after the last cycle of a command. */
type Operation =
  | { readonly kind: 'program'; readonly offset: number; readonly bytes: readonly number[] }
  | { readonly kind: 'sectorErase' | 'chipErase'; readonly offset: number; readonly size: number }
  | { readonly kind: 'protect'; readonly code: number };

const ACTIVITIES: Readonly<Record<Operation['kind'], string>> = {
  program: 'programming a word',
  sectorErase: 'erasing a sector',
  chipErase: 'erasing the chip',
  protect: 'setting protection',
};

interface FlashState {
  /** The cycles of a command sequence that is not complete yet. */
  written: Cycle[];
  idMode: boolean;
  /** The operation in progress. Its times are in oscillator cycles. */
  running: { readonly operation: Operation; readonly start: number; readonly end: number } | null;
  /** The toggle bit of the next status read. */
  toggle: boolean;
  /** The cell that holds the protection. Only a chip erase sets its bits again. */
  protection: number;
  /** How often each sector has been erased, by its offset. */
  erasures: Record<number, number>;
}

export class Flash extends FlashStub implements RomController {
  state: FlashState = { written: [], idMode: false, running: null, toggle: true, protection: ERASED, erasures: {} };
  /** The name of the chip's memory, which is the peripheral's own name in any letter case. */
  readonly region =
    Object.keys(this.services.chip.memory).find((name) => name.toUpperCase() === this.layout.name.toUpperCase()) ??
    this.layout.name;
  readonly rom: RomHandle = this.services.memory.controlRom(this.region, this);
  readonly sectors: readonly Sector[] = sectorsOf(this.constants, this.rom.size);
  private readonly sequences = sequencesOf(this.constants);
  /** The flash times its operations itself, so the clock gear and standby do not affect them. */
  private readonly done = this.services.clocks.createEvent('done', () => this.finish());

  get isReadProtected(): boolean {
    return (this.state.protection | this.constants.readProtectCode) !== ERASED;
  }

  get isWriteProtected(): boolean {
    return (this.state.protection | this.constants.writeProtectCode) !== ERASED;
  }

  override isBusy(): boolean {
    return this.done.pending;
  }

  override onReset(): void {
    this.abort();
    this.state.written = [];
    this.state.idMode = false;
    this.updateReads();
  }

  override onRestore(): void {
    this.updateReads();
  }

  write(offset: number, size: 1 | 2, value: number): void {
    const { state, constants, sequences } = this;
    if (state.running) {
      const fault = `${this.addressOf(offset)} was written while the flash was ${this.activity}`;
      return this.report('forbidden-timing', 'write', `${fault}, so the write was ignored; wait for the toggle bit`);
    }
    const earlier = state.written;
    const written = [...earlier, { address: offset & constants.commandAddressMask, data: value & 0xff }];
    const sequence = startingWith(sequences, written).at(0);
    state.written = sequence && written.length < sequence.cycles.length ? written : [];
    if (sequence?.cycles.length === written.length) this.execute(sequence.command, offset, size, value);
    // The short form of Product ID Exit is also the way to abandon a sequence.
    else if (!sequence && (value & 0xff) === constants.idExitCommand) this.execute('idExit', offset, size, value);
    else if (!sequence) this.reportBadWrite(earlier, offset, hex(value, 2 * size));
  }

  read(offset: number, isFetch: boolean): number {
    const { state } = this;
    const needed = isFetch ? 'code' : this.isVectorRead(offset) ? 'a vector' : undefined;
    if (needed) {
      const fault = `the CPU fetched ${needed} from ${this.addressOf(offset)} while the flash was ${this.activity}`;
      const remedy = isFetch ? 'run from RAM' : 'disable interrupts and the watchdog';
      this.report('forbidden-timing', needed, `${fault}; ${remedy} until the flash can be read again`);
    }
    // The status and the IDs are in the low byte of each word.
    if (offset % 2 === 1) return 0;
    if (!state.running) return this.readId(offset, needed !== undefined);
    const status = this.statusOf(state.running.operation);
    if (!isFetch) state.toggle = !state.toggle;
    return status;
  }

  /** Starts to program these bytes, which are within one word. */
  program(offset: number, bytes: readonly number[]): void {
    this.begin({ kind: 'program', offset, bytes }, this.constants.programTime);
  }

  /** Starts to erase the whole flash, and its protection. */
  eraseChip(): void {
    this.begin({ kind: 'chipErase', offset: 0, size: this.rom.size }, this.constants.chipEraseTime);
  }

  /** Starts to program the cell that holds the protection. */
  protect(code: number): void {
    this.begin({ kind: 'protect', code }, this.constants.protectTime);
  }

  /** Text for messages, which follows the words "the flash was". */
  private get activity(): string {
    const { running } = this.state;
    return running ? ACTIVITIES[running.operation.kind] : 'in product ID mode';
  }

  private execute(command: Command, offset: number, size: 1 | 2, value: number): void {
    const { state, constants } = this;
    const low = value & 0xff;
    if (command === 'idEntry' || command === 'idExit') {
      state.idMode = command === 'idEntry';
      this.updateReads();
    } else if (state.idMode) {
      const fault = `the flash ignored the command for ${ACTIVITIES[command]}, because it was in product ID mode`;
      this.report('forbidden-setting', 'ID mode', `${fault}; use Product ID Exit first`);
    } else if (command === 'program') {
      if (size === 1) {
        const fault = `a single byte was programmed at ${this.addressOf(offset)}`;
        this.report('forbidden-setting', 'byte', `${fault}; the flash is programmed in words, at even addresses`);
      }
      this.program(offset, size === 1 ? [low] : [low, value >> 8]);
    } else if (command === 'protect') {
      const { readProtectCode, writeProtectCode } = constants;
      if (![readProtectCode, writeProtectCode, readProtectCode & writeProtectCode].includes(low))
        this.report('reserved-value', 'protect', `the flash was given ${hex(low, 2)}, which is no protect code`);
      this.protect(low);
    } else if (command === 'chipErase') this.eraseChip();
    else {
      const sector = this.sectors.findLast((other) => other.offset <= offset) ?? this.sectors[0];
      this.begin({ kind: 'sectorErase', ...sector }, constants.sectorEraseTime);
    }
  }

  private begin(operation: Operation, microseconds: number): void {
    const { state } = this;
    const { now, hertz } = this.services.clocks;
    state.running = { operation, start: now, end: now + Math.floor((microseconds * hertz) / MICROSECONDS) };
    state.toggle = true;
    if ('size' in operation) this.countErasure(operation);
    this.done.scheduleAt(state.running.end);
    this.updateReads();
  }

  private finish(): void {
    const { state, rom } = this;
    if (!state.running) return;
    const { operation } = state.running;
    if (operation.kind === 'protect') state.protection &= operation.code;
    else if (operation.kind === 'program') {
      const programmed = operation.bytes.map((byte, index) => byte & rom.byteAt(operation.offset + index));
      rom.store(operation.offset, programmed);
    } else this.erase(operation.offset, operation.size);
    if (operation.kind === 'chipErase') state.protection = ERASED;
    state.running = null;
    this.updateReads();
  }

  /** The data sheet does not say what a reset leaves. Here an erase has got as far as its time allowed. */
  private abort(): void {
    if (!this.state.running) return;
    const { operation, start, end } = this.state.running;
    const fault = `the chip was reset while the flash was ${this.activity}`;
    this.report('forbidden-timing', 'reset', `${fault}, so that operation is incomplete`);
    const progress = Math.min((this.services.clocks.now - start) / (end - start || 1), 1);
    if ('size' in operation) this.erase(operation.offset, Math.floor(operation.size * progress));
    this.state.running = null;
    this.done.cancel();
  }

  private erase(offset: number, size: number): void {
    this.rom.store(offset, new Uint8Array(size).fill(ERASED));
  }

  private countErasure(erased: Sector): void {
    const { erasures } = this.state;
    const { endurance } = this.constants;
    for (const { offset } of this.sectors) {
      if (offset < erased.offset || offset >= erased.offset + erased.size) continue;
      erasures[offset] = (erasures[offset] ?? 0) + 1;
      if (erasures[offset] !== endurance + 1) continue;
      const fault = `the sector at ${this.addressOf(offset)} has been erased more than ${endurance} times`;
      this.report('forbidden-setting', 'endurance', `${fault}, which is all that the flash is rated for`);
    }
  }

  private updateReads(): void {
    this.rom.interceptReads(this.state.idMode || this.state.running !== null);
  }

  /** The hardware sequence flags (table 3.14.24). */
  private statusOf(operation: Operation): number {
    const { pollingBit, toggleBit } = this.constants;
    const polled = operation.kind === 'program' ? ~operation.bytes[0] & (1 << pollingBit) : 0;
    return polled | (Number(this.state.toggle) << toggleBit);
  }

  private readId(offset: number, isReported: boolean): number {
    const { constants } = this;
    if ((offset & constants.commandAddressMask) === constants.protectAddress) return this.state.protection;
    const address = offset & constants.idAddressMask;
    if (address === constants.vendorIdAddress) return constants.vendorId;
    if (address === constants.macroIdAddress) return constants.macroId;
    if (address === constants.sizeIdAddress) return constants.sizeId;
    const fault = `${this.addressOf(offset)} was read in product ID mode, in which the flash's data cannot be read`;
    if (!isReported) this.report('forbidden-setting', 'data', `${fault}; use Product ID Exit first`);
    return ERASED;
  }

  /** Firmware may poll an address in the vector table, so the address alone does not tell. */
  private isVectorRead(offset: number): boolean {
    const { chip, cpu, interrupts } = this.services;
    if (this.rom.start + offset < chip.cpu.vectors.base || !cpu.running) return false;
    if (interrupts.entering) return true;
    // An undefined instruction has no operation, and traps as SWI does.
    return (cpu.instructionAt(cpu.pc).operation ?? 'SWI') === 'SWI';
  }

  private reportBadWrite(earlier: readonly Cycle[], offset: number, data: string): void {
    const address = this.addressOf(offset);
    if (earlier.length === 0)
      return this.report('rom-write', '', `${address} was written, but it is flash, and no command sequence had begun`);
    const fault = `cycle ${earlier.length + 1} of a flash command wrote ${data} at ${address}, which ended the command`;
    this.report('forbidden-setting', 'sequence', `${fault}; it must be ${describeNextCycle(this.sequences, earlier)}`);
  }

  private addressOf(offset: number): string {
    return hex(this.rom.start + offset, 6);
  }

  private report(code: string, topic: string, message: string): void {
    this.services.report(code, `${this.layout.name} ${topic}`, message);
  }
}
