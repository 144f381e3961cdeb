// A serial channel, with UART and I/O interface modes (TMP91C829 manual, section 3.10). This class handles the
// registers and chooses the mode; each mode's shift register is a class of its own. The channel also has a built-in
// terminal, through which the host program exchanges whole bytes with it without using the pins.
import { SerialChannelStub } from '../../../generated/peripherals/serial-channel.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import { noEdges } from '../rules/pulse-rules.js';
import type { ChannelState } from './channel-state.js';
import { FrameFormat } from './frame-format.js';
import { IoInterface } from './io-interface.js';
import { IrdaModem } from './irda-modem.js';
import { checkIrdaMode, checkIrdaWrite } from './irda-rules.js';
import { connectOpticalInput, connectOpticalOutput } from './optical-pins.js';
import { SerialClock } from './serial-clock.js';
import { SerialRules } from './serial-rules.js';
import type { ChannelLoader, Modem } from './shifter-host.js';
import { InputQueue, OutputLog } from './terminal-buffers.js';
import { UartReceiver } from './uart-receiver.js';
import { UartTransmitter } from './uart-transmitter.js';

export class SerialChannel extends SerialChannelStub {
  state: ChannelState = {
    unread: false,
    clock: { count: 0, since: 0, due: [] },
    clockEdges: noEdges(),
    transmitter: { waiting: null, frame: null },
    receiver: { fromPin: null, fromTerminal: false },
    ioInterface: { waiting: null, asked: false, transfer: null, ending: null, output: 1 },
    input: { batches: [], batch: 0, offset: 0, length: 0 },
    output: { earlier: '', latest: [], unmatched: 0 },
  };
  /** False in I/O interface mode. Cached from the registers by `readMode`. */
  isUart = false;
  /** The format of UART frames. Cached from the registers by `readMode`. */
  format = new FrameFormat(this.regs);
  /** The boot loader, while it uses this channel. */
  loader: ChannelLoader | undefined = undefined;
  readonly input: InputQueue = new InputQueue(this);
  readonly output = new OutputLog(this);
  readonly rules: SerialRules = new SerialRules(this);
  readonly clock: SerialClock = new SerialClock(this, this.rules);
  readonly modem: Modem | undefined = this.layout.features?.irda && new IrdaModem(this, () => this.receiver.onEdge(0));
  readonly transmitter = new UartTransmitter(this);
  private readonly receiver = new UartReceiver(this);
  private readonly ioInterface = new IoInterface(this);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    // A floating RXD reads as idle (high), so that switching the pull-up off does not look like a start bit.
    this.signals.RXDn.undriven = 1;
    this.interrupts.INTRXn.survivesAcknowledge = true;
    const drive = (): void => this.drive();
    const nextChange = (): number => (this.isUart ? this.transmitter : this.ioInterface).nextChange();
    for (const signal of [this.signals.TXDn, this.signals.SCLKn])
      signal.drivenBy({ refresh: drive, watchedChanged: drive, nextChange });
    const { TXDn, RXDn, OPTTXn, OPTRXn } = this.signals;
    if (layout.features?.opticalPins && OPTTXn) connectOpticalOutput(TXDn, OPTTXn, nextChange);
    if (layout.features?.opticalPins && OPTRXn) connectOpticalInput(OPTRXn, RXDn);
  }

  /** The channel's number: the `n` in TXDn. */
  get number(): number {
    return Number(/\d+$/.exec(this.layout.signals.TXDn)?.[0]);
  }

  /** Whether a further byte from the terminal would end the present HALT. */
  get wakesOnInput(): boolean {
    const { isUart, regs, state, clock, interrupts } = this;
    if (this.loader) return clock.running && this.loader.listening;
    return isUart && regs.SCnMOD0.RXE && !state.unread && clock.running && interrupts.INTRXn.canWake;
  }

  get clockSignal(): string | undefined {
    return this.isUart && this.regs.SCnMOD0.SC === 'TIMER' ? this.layout.signals.TA0TRG : undefined;
  }

  get receiving(): boolean {
    return this.regs.SCnMOD0.RXE;
  }

  override isBusy(): boolean {
    return this.clock.running && (this.transmitter.busy || this.receiver.busy || this.ioInterface.busy);
  }

  override onReset(): void {
    this.state.unread = false;
    this.state.clockEdges = noEdges();
    this.readMode();
    this.abort();
    this.clock.reset();
    this.configure();
  }

  override onRestore(): void {
    this.readMode();
    for (const part of [this.clock, this.transmitter, this.receiver, this.ioInterface]) part.restore();
    this.drive();
  }

  migrateState(saved: object | undefined): object {
    const { ioInterface } = (saved ?? {}) as Partial<ChannelState>;
    return { clockEdges: noEdges(), ...saved, ioInterface: { ending: null, ...ioInterface } };
  }

  /** Call it when the terminal has more to send. */
  resumeInput(): void {
    this.receiver.resume();
  }

  finishSending(data: number): void {
    this.interrupts.INTTXn.request();
    this.loader?.notify();
    this.output.add(data);
  }

  finishReceiving(data: number): void {
    this.rules.checkMode();
    if (this.modem) checkIrdaMode(this);
    if (this.state.unread) this.regs.SCnCR.OERR = true;
    else this.regs.SCnBUF.byte = data;
    this.state.unread = true;
    this.interrupts.INTRXn.request();
    this.loader?.notify();
  }

  protected override onWriteSCnBUF(byte: number): void {
    this.rules.checkSending();
    if (this.modem) checkIrdaMode(this);
    (this.isUart ? this.transmitter : this.ioInterface).write(byte);
  }

  protected override onReadSCnBUF(): void {
    this.state.unread = false;
    this.interrupts.INTRXn.clear();
    if (this.isUart) this.receiver.resume();
    else this.ioInterface.requestReceive();
  }

  protected override onReadSCnCR(): void {
    this.rules.onControlRead();
  }

  protected override onWriteSCnMOD0(_value: number, previous: number): void {
    this.driveWithOldValue(this.regs.SCnMOD0, previous);
    const wasUart = this.isUart;
    const wasReceiving = this.regs.SCnMOD0.fieldsIn(previous).RXE;
    this.readMode();
    if (this.isUart !== wasUart) this.abort();
    this.rules.onModeWritten(previous);
    this.configure();
    if (!this.isUart && (wasUart || !wasReceiving)) this.ioInterface.requestReceive();
  }

  protected override onWriteSCnCR(_value: number, previous: number): void {
    this.driveWithOldValue(this.regs.SCnCR, previous);
    this.rules.onControlWritten(previous);
    this.readMode();
    this.configure();
  }

  protected override onWriteBRnCR(): void {
    this.readMode();
    this.configure();
  }

  protected override onWriteBRnADD(): void {
    this.readMode();
    this.configure();
  }

  protected override onWriteSCnMOD1(): void {
    this.configure();
  }

  protected override onWriteSIRCR(_value: number, previous: number): void {
    if (!this.modem) return;
    checkIrdaWrite(this, previous);
    if (!this.modem.demodulates) this.modem.abort();
    else if (!this.regs.SIRCR?.fieldsIn(previous).RXEN) this.receiver.dropFrame();
    this.configure();
  }

  private readMode(): void {
    this.isUart = this.regs.SCnMOD0.SM !== 'IO';
    this.format = new FrameFormat(this.regs);
    this.rules.readMode();
  }

  private configure(): void {
    this.clock.configure();
    this.transmitter.resume();
    this.receiver.configure();
    this.ioInterface.resume();
    if (this.isUart) this.signals.STSn?.set(1);
    this.drive();
  }

  private abort(): void {
    for (const part of [this.transmitter, this.receiver, this.ioInterface]) part.abort();
  }

  /**
   * Updates the outputs with the register's previous value. Outputs are computed lazily, and SCLK keeps its last level
   * when a write stops it being an output, so that level must be up to date first.
   */
  private driveWithOldValue(register: { byte: number }, previous: number): void {
    const { byte } = register;
    register.byte = previous;
    this.drive();
    register.byte = byte;
  }

  private drive(): void {
    (this.isUart ? this.transmitter : this.ioInterface).drive();
  }
}
