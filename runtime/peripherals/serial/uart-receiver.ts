// A serial channel's UART receiver (TMP91C829 manual, section 3.10.2). A frame at RXD is sampled several times in each
// bit, and the majority decides. A frame from the terminal arrives as a whole, with the same timing.
import type { Level, Listener } from '../../../generated/support/services.js';
import { BYTE_BITS, bitOf } from './frame-format.js';
import type { ReceiverState } from './channel-state.js';
import type { ShifterHost } from './shifter-host.js';
import type { SerialEvent } from './serial-clock.js';

export class UartReceiver {
  private readonly sample: SerialEvent;
  /** Fires twice for each frame from the terminal: when INTRX is due, and at the end of the frame. */
  private readonly terminalStep: SerialEvent;
  private readonly startBit: Listener;

  constructor(private readonly channel: ShifterHost) {
    this.sample = channel.clock.createEvent(() => this.takeSample());
    this.terminalStep = channel.clock.createEvent(() =>
      this.state.fromTerminal ? this.receiveFromTerminal() : this.resume(),
    );
    this.startBit = channel.signals.RXDn.listen((level) =>
      channel.modem?.demodulates ? channel.modem.onEdge(level) : this.onEdge(level),
    );
  }

  private get state(): ReceiverState {
    return this.channel.state.receiver;
  }

  get busy(): boolean {
    return this.sample.pending || this.terminalStep.pending || this.channel.modem?.busy === true;
  }

  private get enabled(): boolean {
    return this.channel.isUart && this.channel.regs.SCnMOD0.RXE;
  }

  /**
   * The number of the bit in whose middle INTRX is requested: the ninth payload bit if the frame has one, and otherwise
   * the stop bit (TMP91C829 manual, p129).
   */
  private get interruptBit(): number {
    const { length } = this.channel.format;
    return length > BYTE_BITS ? length : length + 1;
  }

  /** The number of the bit in whose middle PERR is set. */
  private get parityErrorBit(): number {
    const { layout, format } = this.channel;
    return layout.features?.lateParityError ? this.interruptBit : format.length;
  }

  /**
   * Applies RXE. If clearing RXE cuts off a byte that the terminal sends with `wait`, that byte is sent again later.
   */
  configure(): void {
    this.listen();
    if (!this.enabled) {
      this.dropFrame();
      this.channel.modem?.abort();
      if (this.state.fromTerminal && this.channel.input.next?.wait) {
        this.state.fromTerminal = false;
        this.terminalStep.cancel();
      }
    }
    this.resume();
  }

  /** Starts the terminal's next frame, unless that frame must wait for the receiver. */
  resume(): void {
    const { input, clock, constants, state, isUart } = this.channel;
    const { next } = input;
    if (!next || !isUart || this.terminalStep.pending) return;
    if (next.wait && (state.unread || !this.enabled)) return;
    this.state.fromTerminal = true;
    this.terminalStep.scheduleAt(clock.ticks + this.interruptBit * constants.clocksPerBit + constants.lastSample);
  }

  abort(): void {
    this.channel.state.receiver = { fromPin: null, fromTerminal: false };
    this.sample.cancel();
    this.terminalStep.cancel();
    this.channel.modem?.abort();
  }

  restore(): void {
    this.listen();
  }

  /** Call it for each edge of the received data. */
  onEdge(level: Level): void {
    const { clock, constants } = this.channel;
    if (level === 1 || this.state.fromPin || !clock.awake) return;
    this.state.fromPin = { start: clock.ticks, bit: 0, highs: 0, payload: 0 };
    this.sample.scheduleAt(clock.ticks + constants.firstSample);
  }

  /** Forgets the frame that is arriving at the pin. */
  dropFrame(): void {
    this.state.fromPin = null;
    this.sample.cancel();
  }

  private listen(): void {
    const { modem, signals } = this.channel;
    if (modem && signals.RXDn.undriven !== modem.idleInput) {
      // A floating input reads as idle. Enabling the listener again takes the new level, without an edge.
      this.startBit.enabled = false;
      for (const input of [signals.RXDn, signals.OPTRXn]) if (input) input.undriven = modem.idleInput;
    }
    this.startBit.enabled = this.enabled;
  }

  private receiveFromTerminal(): void {
    const { channel } = this;
    const { format, clock, constants } = channel;
    const bitsLeft = format.length + 2 - this.interruptBit;
    this.state.fromTerminal = false;
    this.terminalStep.scheduleAt(clock.ticks + bitsLeft * constants.clocksPerBit - constants.lastSample);
    const payload = format.payloadOf(channel.input.take());
    if (this.enabled) this.deliver(payload);
  }

  private takeSample(): void {
    const { clock, constants, signals, format, regs, modem } = this.channel;
    const { clocksPerBit, firstSample, lastSample } = constants;
    const frame = this.state.fromPin;
    if (!frame) return;
    const bitStart = frame.start + frame.bit * clocksPerBit;
    frame.highs += modem?.demodulates ? modem.received : signals.RXDn.level;
    if (clock.ticks < bitStart + lastSample) return this.sample.scheduleAt(clock.ticks + 1);

    const high = frame.highs * 2 > lastSample - firstSample + 1;
    const bit = frame.bit++;
    frame.highs = 0;
    if (bit === 0 && high) return this.dropFrame();
    if (bit > format.length) {
      this.dropFrame();
      if (!high) regs.SCnCR.FERR = true;
    } else {
      if (high) frame.payload |= 1 << (bit - 1);
      this.sample.scheduleAt(bitStart + clocksPerBit + firstSample);
    }
    if (bit === this.parityErrorBit && frame.payload !== format.payloadOf(frame.payload)) regs.SCnCR.PERR = true;
    if (bit === this.interruptBit) this.deliver(frame.payload);
  }

  private deliver(payload: number): void {
    const { channel } = this;
    const { format, regs } = channel;
    const ninthBit = bitOf(payload, BYTE_BITS) === 1;
    if (format.dataBits > BYTE_BITS && regs.SCnMOD0.WU) {
      channel.rules.checkSlave();
      if (!ninthBit) return;
    }
    if (format.length > BYTE_BITS && !channel.state.unread) regs.SCnCR.RB8 = ninthBit;
    channel.finishReceiving(payload);
  }
}
