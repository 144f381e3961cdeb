// The boot ROM's loader, which receives a program over a serial channel and starts it (TMP91C829 manual, section
// 3.13.2). Toshiba's code is not available, so this is a high-level emulation (HLE): it holds the CPU, and runs the
// loader's protocol as a state machine. If the user loads an image of the ROM, that code runs instead.
import { BootRomStub } from '../../../generated/peripherals/boot-rom.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { HleHook, PeripheralServices } from '../../../generated/support/services.js';
import { hex } from '../../../common/hex.js';
import { noRecords, parseRecordByte, type RecordsState } from './binary-records.js';
import type { ChipSetup } from './chip-setup.js';
import { bytesOf, HostLink } from './host-link.js';
import { minBy, constantSeries } from './lookup.js';

/**
 * The loader's phases, in the order of the protocol. Snapshots store these names.
 * - `off`: the loader is not running.
 * - `starting`, `called`: a reset in multi boot mode, or a jump by firmware, has just started the loader.
 * - `matching`: it waits for the host's first byte, whose timing shows the oscillator's frequency.
 * - `rate`: it waits for the baud command.
 * - `switching`: it sends the echo of that command, and then changes the baud rate.
 * - `records`: it receives the program.
 * - `command`: it waits for the start command.
 * - `jumping`: it sends the echo of that command, and then jumps to the program.
 * - `failed`: it has stopped until the next reset.
 */
type Phase =
  'off' | 'starting' | 'called' | 'matching' | 'rate' | 'switching' | 'records' | 'command' | 'jumping' | 'failed';

/** The phases in which the loader waits for a byte from the host. */
const LISTENING_PHASES: readonly Phase[] = ['matching', 'rate', 'records', 'command'];

interface LoaderState {
  phase: Phase;
  /** Bytes that the loader must send to the host before it continues. */
  replies: number[];
  /** The oscillator cycles of the edges at RXD, collected while the matching byte is timed. */
  edges: number[];
  /** The oscillator frequency that the loader has detected, in hertz. */
  crystal: number;
  /** The baud rate that the host has asked for. */
  rate: number;
  records: RecordsState;
}

const initialState = (phase: Phase): LoaderState => ({
  phase,
  replies: [],
  edges: [],
  crystal: 0,
  rate: 0,
  records: noRecords(),
});

export class BootRom extends BootRomStub implements HleHook {
  state = initialState('off');
  private readonly step = this.services.clock('system').createEvent('turn', () => this.runStep());
  private readonly oscillator = this.services.clock('oscillator');
  private readonly link = new HostLink(this, this.constants.matchingByte, (chip, bit) =>
    this.detectCrystal(chip, bit && bit * this.constants.firstRate),
  );
  private readonly region: { start: number; bootStart: number; size: number; blank: number } | undefined;
  /**
   * The ROM's first address in the present mode. Cached, because the engine calls `covers` each time that it starts.
   */
  private entry = 0;
  /** The first address after the ROM. */
  private end = 0;

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    for (const [name, { start, bootStart, size }] of Object.entries(services.chip.memory)) {
      const blank = services.memory.blankOf(name);
      if (blank !== undefined && bootStart !== undefined) this.region ??= { start, bootStart, size, blank };
    }
    services.cpu.addHleHook(this);
  }

  /** Whether the loader is waiting for a byte. The serial channel reads this. */
  get listening(): boolean {
    return LISTENING_PHASES.includes(this.state.phase);
  }

  /** The serial channel calls this when it has sent or received a frame. */
  notify(): void {
    this.step.scheduleIn(1);
  }

  covers(address: number): boolean {
    return address < this.end && address >= this.entry && this.isBlank(address) && this.isBlank(this.entry);
  }

  /** Firmware can start the loader by jumping to the ROM's first address (TMP91C829 manual, p161). */
  takeOver(address: number): boolean {
    const { entry, layout } = this;
    if (address !== entry) {
      const fault = `the CPU is at ${hex(address, 6)} in the boot ROM, whose code the emulator does not have`;
      const remedy = `jump to ${hex(entry, 6)} to start the loader, or load an image of the ROM`;
      this.services.report('unmodelled', layout.name, `${fault}; ${remedy}`);
      return false;
    }
    this.state = initialState('called');
    this.enter('called');
    this.step.scheduleIn(0);
    return true;
  }

  override isBusy(): boolean {
    return this.step.pending && this.oscillator.running;
  }

  override onReset(): void {
    this.state = initialState(this.signals.BOOT.level === 0 ? 'starting' : 'off');
    this.onRestore();
    // The loader starts in an event and not here, because a new machine is reset before its images are loaded.
    if (this.state.phase === 'starting') this.step.scheduleIn(0);
    else this.step.cancel();
  }

  override onRestore(): void {
    const { start = 0, bootStart = 0, size = 0 } = this.region ?? {};
    this.entry = this.services.memory.bootMode ? bootStart : start;
    this.end = this.entry + size;
    this.enter(this.state.phase);
  }

  private isBlank(address: number): boolean {
    return this.services.bus.peek(address) === this.region?.blank;
  }

  private enter(phase: Phase): void {
    this.state.phase = phase;
    this.link.update(phase !== 'off', phase === 'matching');
  }

  /** Runs one step of the protocol. */
  private runStep(): void {
    const { state } = this;
    if (state.phase === 'starting' && this.link.hasRomImage()) return this.enter('off');
    const { chip } = this.link;
    if (!chip) return this.fail(`the chip has no serial channel ${this.constants.channel}`);
    const { channel } = chip;
    if (state.replies.length > 0) {
      if (channel.transmitter.ready) chip.send(state.replies.splice(0, 1)[0]);
    } else if (state.phase === 'starting' || state.phase === 'called') {
      if (state.phase === 'called') chip.restoreResetSettings();
      chip.prepare();
      chip.setBitLength(this.services.clocks.hertz / this.constants.firstRate);
      this.enter('matching');
    } else if (this.listening) {
      if (!channel.state.unread) return;
      this.receiveByte(chip);
      this.notify();
    } else if (!channel.transmitter.busy) {
      if (state.phase === 'jumping') this.jump(chip);
      else if (state.phase === 'switching') {
        chip.setBitLength(state.crystal / state.rate);
        this.enter('records');
        this.notify();
      }
    }
  }

  private receiveByte(chip: ChipSetup): void {
    const { state, constants } = this;
    const { byte, error } = chip.receive();
    if (state.phase === 'matching') {
      // A byte that arrives at the pin is timed by the link. A byte from the terminal makes no edges, and always has
      // the right baud rate.
      if (state.edges.length === 0)
        this.detectCrystal(chip, byte === constants.matchingByte ? this.services.clocks.hertz : undefined);
    } else if (error) {
      const code = error === 'framing' ? constants.framingError : constants.overrunError;
      this.fail(
        `a byte came with ${error === 'framing' ? 'a framing error' : 'an overrun'}`,
        state.phase === 'records' ? undefined : code,
      );
    } else if (state.phase === 'records') this.receiveRecordByte(byte);
    else if (state.phase === 'rate') {
      const [rate] = constantSeries(constants, 'rate').find(([, command]) => command === byte) ?? [];
      if (!rate) return this.fail(`${hex(byte, 2)} is no baud command`, constants.rateError);
      state.rate = rate;
      this.reply([byte], 'switching');
    } else if (byte === constants.startCommand) {
      // Any further bytes from the host are for the loaded program.
      chip.setReceiving(false);
      this.reply([byte], 'jumping');
    } else this.fail(`${hex(byte, 2)} is no operation command`, constants.commandError);
  }

  /**
   * Finds the known crystal that is nearest to the measured frequency, and answers the matching byte.
   * @param hertz The measured frequency of the oscillator. Undefined if the first byte was not the matching byte.
   */
  private detectCrystal(chip: ChipSetup, hertz: number | undefined): void {
    const { matchingByte, crystalTolerance, firstRate, version } = this.constants;
    if (!hertz) return this.fail(`the first byte was not ${hex(matchingByte, 2)}`);
    const crystals = constantSeries(this.constants, 'crystal');
    const [code, crystal] = minBy(crystals, ([, known]) => Math.abs(known - hertz)) ?? [0, 0];
    if (Math.abs(hertz - crystal) * 100 > crystal * crystalTolerance) {
      const known = crystals.map(([, frequency]) => frequency / 1e6).join(', ');
      const measured = Number((hertz / 1e6).toFixed(3));
      return this.fail(
        `at ${firstRate} bps the first byte shows a clock of ${measured} MHz; it knows only ${known} MHz`,
      );
    }
    this.state.crystal = crystal;
    chip.setBitLength(crystal / firstRate);
    this.reply([matchingByte, ...bytesOf(version, 4), code], 'rate');
  }

  private receiveRecordByte(byte: number): void {
    const { records } = this.state;
    const { bus } = this.services;
    const result = parseRecordByte(records, byte, this.constants, (address, data) => bus.write(address, 1, data));
    if (result === 'more') return;
    if (result !== 'end') return this.fail(result.fault);
    const ends = [records.first ?? 0, records.last];
    let sum = 0;
    for (let address = Math.min(...ends), end = Math.max(...ends); address <= end; address++) sum += bus.peek(address);
    this.reply(bytesOf(sum, 2), 'command');
  }

  private jump(chip: ChipSetup): void {
    this.enter('off');
    chip.startProgram(this.state.records.first ?? 0, this.constants.stackTop);
  }

  private reply(bytes: number[], next: Phase): void {
    this.state.replies = bytes;
    this.enter(next);
  }

  private fail(cause: string, code?: number): void {
    this.link.reportFailure(cause);
    this.reply(code === undefined ? [] : new Array<number>(this.constants.errorRepeats).fill(code), 'failed');
  }
}
