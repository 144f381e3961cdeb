// A serial channel's I/O interface mode: an 8-bit synchronous shift register (TMP91C829 manual, section 3.10.4). SCLK
// is either an output, whose edges are computed from the serial clock, or an input, whose edges arrive from the pin.
import type { Level, Listener } from '../../../generated/support/services.js';
import { BYTE_BITS, bitOf, lowBits } from './frame-format.js';
import type { IoInterfaceState, Transfer } from './channel-state.js';
import type { ShifterHost } from './shifter-host.js';
import type { SerialEvent } from './serial-clock.js';

export class IoInterface {
  private readonly nextEdge: SerialEvent;
  private readonly end: SerialEvent;
  private readonly externalClock: Listener;

  constructor(private readonly channel: ShifterHost) {
    this.nextEdge = channel.clock.createEvent(() => this.drive());
    this.end = channel.clock.createEvent(() =>
      this.state.ending === null ? this.finish() : this.endLastBit(this.state.ending),
    );
    this.externalClock = channel.signals.SCLKn.listen((level) => this.onExternalEdge(level));
  }

  private get state(): IoInterfaceState {
    return this.channel.state.ioInterface;
  }

  get busy(): boolean {
    return this.end.pending;
  }

  private get usesExternalClock(): boolean {
    return !this.channel.isUart && this.channel.regs.SCnCR.IOC;
  }

  /** Whether the STS pin is in use, which asks the other device for the next byte. */
  private get usesSts(): boolean {
    const { layout, regs } = this.channel;
    return this.usesExternalClock && !layout.features?.noSts && !regs.SCnMOD1.STSENn;
  }

  /** The level of SCLK after a sampling edge. SCLK also has this level between transfers. */
  private get samplingLevel(): Level {
    const { layout, regs } = this.channel;
    return regs.SCnCR.SCLKS && (regs.SCnCR.IOC || !layout.features?.fixedOutputEdge) ? 0 : 1;
  }

  write(byte: number): void {
    if (this.state.transfer) this.drive();
    const { transfer, waiting } = this.state;
    if (waiting !== null || (transfer && transfer.sending !== null)) this.channel.rules.reportOverwrite();
    if (transfer && transfer.sending !== null) {
      const { sending, shifted } = transfer;
      transfer.sending = lowBits(sending, shifted) | ((byte >> shifted) << shifted);
    } else this.state.waiting = byte;
    this.resume();
  }

  /** Requests the reception of one byte. */
  requestReceive(): void {
    this.state.asked = true;
    this.resume();
  }

  /** Starts a transfer if there is a byte to send or a request to receive, and applies changed settings. */
  resume(): void {
    const { channel, state } = this;
    const { SCnMOD0, SCnMOD1 } = channel.regs;
    this.restore();
    if (channel.isUart) return;
    if (!SCnMOD0.RXE) {
      state.asked = false;
      if (state.transfer) state.transfer.receiving = null;
    }
    if (state.transfer && (state.transfer.start === null) !== this.usesExternalClock) this.requeue(state.transfer);
    const sends = state.waiting !== null;
    const receives = SCnMOD1.FDPXn ? sends && SCnMOD0.RXE : state.asked;
    if (!state.transfer && state.ending === null && (sends || receives)) this.begin();
    const { transfer } = state;
    // Sending or receiving can still be added to a transfer until its first edge.
    if (transfer && this.edgesOf(transfer) === 0) {
      if (sends) {
        transfer.sending = state.waiting;
        state.waiting = null;
      }
      if (receives) {
        transfer.receiving = channel.input.next ? 'terminal' : 'pin';
        state.asked = false;
      }
      // Bit 0 normally goes out at the first shifting edge. If the external clock is past that edge, it goes out now.
      if (transfer.sending !== null && transfer.start === null && channel.signals.SCLKn.level !== this.samplingLevel) {
        state.output = bitOf(transfer.sending, 0);
      }
    }
    this.drive();
  }

  abort(): void {
    this.channel.state.ioInterface = { waiting: null, asked: false, transfer: null, ending: null, output: 1 };
    this.nextEdge.cancel();
    this.end.cancel();
  }

  restore(): void {
    this.externalClock.enabled = this.usesExternalClock;
  }

  /** Updates TXD, SCLK and STS. An edge has its own event only if TXD or SCLK is watched, or it samples RXD. */
  drive(): void {
    const { channel, state } = this;
    const { TXDn, SCLKn, STSn } = channel.signals;
    const { transfer } = state;
    const edges = transfer ? this.edgesOf(transfer) : 0;
    const samples =
      transfer !== null && transfer.start !== null && this.advanceOnInternalClock(transfer, transfer.start, edges);
    if (transfer && transfer.sending !== null && edges > 0)
      state.output = bitOf(transfer.sending, transfer.shifted - 1);
    // RXD is sampled before SCLK changes, and TXD changes after SCLK. This order gives the other device its hold time.
    if (samples) transfer.received |= channel.signals.RXDn.level << (transfer.sampled - 1);
    if (!channel.regs.SCnCR.IOC) SCLKn.set((this.samplingLevel ^ (edges % 2)) as Level);
    TXDn.set(state.output);
    STSn?.set(this.usesSts && edges === 0 ? 0 : 1);
  }

  /** The first oscillator cycle at which a transfer may change TXD or SCLK. */
  nextChange(): number {
    const { clock } = this.channel;
    return this.state.transfer ? clock.cycleOf(clock.ticks + 1) : Infinity;
  }

  /** Advances a transfer for which SCLK is an output. Returns whether RXD must be sampled now. */
  private advanceOnInternalClock(transfer: Transfer, start: number, edges: number): boolean {
    const { signals, clock, constants } = this.channel;
    const before = transfer.sampled;
    transfer.shifted = Math.ceil(edges / 2);
    transfer.sampled = Math.floor(edges / 2);
    const receivesFromPin = transfer.receiving === 'pin';
    const hasEdgesLeft = edges < 2 * BYTE_BITS;
    if (hasEdgesLeft && (signals.TXDn.watched || signals.SCLKn.watched)) this.nextEdge.scheduleAt(clock.ticks + 1);
    else if (hasEdgesLeft && receivesFromPin) {
      this.nextEdge.scheduleAt(start + Math.ceil((transfer.sampled + 1 / 2) * constants.interfaceDivisor));
    } else this.nextEdge.cancel();
    return receivesFromPin && transfer.sampled > before;
  }

  /** How many SCLK edges of this transfer have passed. */
  private edgesOf({ start, shifted, sampled }: Transfer): number {
    if (start === null) return shifted + sampled;
    const { clock, constants } = this.channel;
    const edges = Math.floor(((clock.ticks - start) * 2) / constants.interfaceDivisor) + 1;
    return Math.min(Math.max(edges, 0), 2 * BYTE_BITS);
  }

  private begin(): Transfer {
    const { clock, constants } = this.channel;
    const start = this.usesExternalClock ? null : clock.ticks + 1;
    // The transfer ends at its last edge, which is half a bit before the end of the eighth clock period.
    if (start !== null) this.end.scheduleAt(start + (BYTE_BITS - 1 / 2) * constants.interfaceDivisor);
    return (this.state.transfer = { start, sending: null, receiving: null, received: 0, shifted: 0, sampled: 0 });
  }

  /** Cancels the transfer and queues its work again. This happens when SCLK changes between input and output. */
  private requeue({ sending, receiving }: Transfer): void {
    const { waiting, asked } = this.state;
    Object.assign(this.state, { waiting: waiting ?? sending, asked: asked || receiving !== null, transfer: null });
    this.nextEdge.cancel();
    this.end.cancel();
  }

  private onExternalEdge(level: Level): void {
    const { channel, state } = this;
    if (!channel.clock.awake) return;
    channel.rules.checkClockEdge();
    const samples = level === this.samplingLevel;
    // STS follows the external clock's bits even if firmware has not prepared a transfer.
    const transfer = state.transfer ?? (this.usesSts && !samples ? this.begin() : null);
    if (!transfer) return;
    if (samples) {
      transfer.received |= channel.signals.RXDn.level << transfer.sampled++;
      transfer.shifted = transfer.sampled;
    } else transfer.shifted = transfer.sampled + 1;
    if (transfer.sampled === BYTE_BITS) this.finish();
    else this.drive();
  }

  private finish(): void {
    const { channel, state } = this;
    const { transfer } = state;
    if (!transfer) return;
    this.drive();
    state.transfer = null;
    if (transfer.receiving) {
      channel.finishReceiving(transfer.receiving === 'terminal' ? channel.input.take() : transfer.received);
    }
    if (transfer.sending === null) return this.resume();
    const { interfaceSendLag = 0, interfaceDivisor } = channel.constants;
    if (transfer.start === null || interfaceSendLag === 0) return this.endLastBit(transfer.sending);
    state.ending = transfer.sending;
    this.end.scheduleAt(channel.clock.ticks + (interfaceSendLag * interfaceDivisor) / 2);
  }

  private endLastBit(byte: number): void {
    this.state.ending = null;
    this.channel.finishSending(byte);
    this.resume();
  }
}
