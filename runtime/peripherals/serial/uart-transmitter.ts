// A serial channel's UART transmitter (TMP91C829 manual, section 3.10.2). A frame needs events only for its stop bit,
// and at its start if CTS may hold it back. The other bits get events only while TXD is watched; otherwise TXD is
// computed when it is read.
import type { Listener } from '../../../generated/support/services.js';
import { BYTE_BITS, bitOf, levelInFrame, lowBits } from './frame-format.js';
import { isTransmitterReady, type TransmitterState } from './channel-state.js';
import type { Modem, ShifterHost } from './shifter-host.js';
import type { SerialEvent } from './serial-clock.js';

export class UartTransmitter {
  /** Fires at the start and the end of a stop bit, and at the start of a frame that depends on CTS. */
  private readonly step: SerialEvent;
  private readonly nextBit: SerialEvent;
  private readonly clearToSend: Listener;

  constructor(private readonly channel: ShifterHost) {
    this.nextBit = channel.clock.createEvent(() => this.drive());
    this.step = channel.clock.createEvent(() => (this.state.frame ? this.beginStopBit() : this.onLineFree()));
    this.clearToSend = channel.signals.CTSn.listen(() => this.resume());
  }

  private get state(): TransmitterState {
    return this.channel.state.transmitter;
  }

  get ready(): boolean {
    return isTransmitterReady(this.state);
  }

  /** True until the stop bit of the last frame has ended. */
  get busy(): boolean {
    return this.step.pending;
  }

  write(byte: number): void {
    const { channel, state } = this;
    const { format, regs } = channel;
    const payload = format.payloadOf(byte | (Number(regs.SCnMOD0.TB8) << BYTE_BITS));
    if (format.hasParity && format.length > BYTE_BITS) regs.SCnMOD0.TB8 = bitOf(payload, BYTE_BITS) === 1;
    if (!this.ready) channel.rules.reportOverwrite();
    this.withdrawFrame();
    if (state.frame) {
      // There is no double buffer, so the bits of the frame that have not been sent yet come from the new byte.
      const begun = this.bitAt(state.frame.start);
      state.frame.payload = lowBits(state.frame.payload, begun) | ((payload >> begun) << begun);
    } else {
      state.waiting = payload;
      this.resume();
    }
  }

  /** Starts a waiting frame at the next tick of the bit clock, unless CTS holds it back. */
  resume(): void {
    const { constants, regs } = this.channel;
    this.withdrawFrame();
    const { waiting } = this.state;
    const blocked = waiting !== null && !this.step.pending && this.isBlockedByCts();
    this.clearToSend.enabled = blocked;
    if (waiting === null || blocked) return;
    const start = this.step.due ?? (this.bitAt(0) + 1) * constants.clocksPerBit;
    if (regs.SCnMOD0.CTSE) this.step.scheduleAt(start);
    else this.beginFrame(waiting, start);
  }

  abort(): void {
    this.channel.state.transmitter = { waiting: null, frame: null };
    this.step.cancel();
    this.nextBit.cancel();
    this.clearToSend.enabled = false;
  }

  restore(): void {
    this.clearToSend.enabled = this.state.waiting !== null && !this.step.pending;
  }

  /** Updates TXD. While TXD is watched, also schedules the update for the next bit. */
  drive(): void {
    const { signals, constants, modem } = this.channel;
    if (modem?.modulates) return this.drivePulses(modem);
    const { frame } = this.state;
    if (!frame) {
      this.nextBit.cancel();
      return signals.TXDn.set(1);
    }
    const bit = this.bitAt(frame.start);
    if (signals.TXDn.watched && bit < frame.length) {
      this.nextBit.scheduleAt(frame.start + (bit + 1) * constants.clocksPerBit);
    } else this.nextBit.cancel();
    signals.TXDn.set(levelInFrame(frame.payload, frame.length, bit));
  }

  /** The oscillator cycle at which the next bit of a frame begins, or its next IrDA pulse may start or end. */
  nextChange(): number {
    const { clock, constants, modem } = this.channel;
    const { frame } = this.state;
    if (!frame) return Infinity;
    if (modem?.modulates) return clock.cycleOf(this.nextPulseEdge(frame.start, modem));
    return clock.cycleOf(frame.start + (this.bitAt(frame.start) + 1) * constants.clocksPerBit);
  }

  /** Like `drive`, for IrDA: TXD is low, except for a pulse in each 0 bit. */
  private drivePulses(modem: Modem): void {
    const { signals, clock, constants } = this.channel;
    const { frame } = this.state;
    if (frame && signals.TXDn.watched) this.nextBit.scheduleAt(this.nextPulseEdge(frame.start, modem));
    else this.nextBit.cancel();
    if (!frame) return signals.TXDn.set(0);
    const { start, end } = modem.pulse;
    const phase = (clock.ticks - frame.start) % constants.clocksPerBit;
    const isZero = levelInFrame(frame.payload, frame.length, this.bitAt(frame.start)) === 0;
    signals.TXDn.set(isZero && phase >= start && phase < end ? 1 : 0);
  }

  /** The next tick at which a pulse would start or end, if all bits of the frame were 0. */
  private nextPulseEdge(frameStart: number, { pulse }: Modem): number {
    const { clock, constants } = this.channel;
    const bitStart = frameStart + this.bitAt(frameStart) * constants.clocksPerBit;
    const phase = clock.ticks - bitStart;
    if (phase < pulse.start) return bitStart + pulse.start;
    return bitStart + (phase < pulse.end ? pulse.end : constants.clocksPerBit + pulse.start);
  }

  private bitAt(start: number): number {
    return Math.floor((this.channel.clock.ticks - start) / this.channel.constants.clocksPerBit);
  }

  private isBlockedByCts(): boolean {
    return this.channel.regs.SCnMOD0.CTSE && this.channel.signals.CTSn.level === 1;
  }

  private onLineFree(): void {
    const { channel, state } = this;
    if (state.waiting === null) channel.loader?.notify();
    else if (this.isBlockedByCts()) this.resume();
    else this.beginFrame(state.waiting, channel.clock.ticks);
  }

  /** `start` may be up to one bit ahead, which saves an event. */
  private beginFrame(payload: number, start: number): void {
    const { channel, state } = this;
    const { length, dataBits } = channel.format;
    state.frame = { start, payload, length, dataBits };
    state.waiting = null;
    this.step.scheduleAt(start + (length + 1) * channel.constants.clocksPerBit);
    if (channel.signals.TXDn.watched) this.drive();
  }

  /** Makes a frame wait again if its start is still ahead, because a new byte or setting applies to all of it. */
  private withdrawFrame(): void {
    const { channel, state } = this;
    if (!state.frame || state.frame.start <= channel.clock.ticks) return;
    this.step.scheduleAt(state.frame.start);
    state.waiting = state.frame.payload;
    state.frame = null;
  }

  private beginStopBit(): void {
    const { channel, state } = this;
    const data = state.frame ? lowBits(state.frame.payload, state.frame.dataBits) : 0;
    state.frame = null;
    this.step.scheduleAt(channel.clock.ticks + channel.constants.clocksPerBit);
    this.drive();
    channel.finishSending(data);
  }
}
