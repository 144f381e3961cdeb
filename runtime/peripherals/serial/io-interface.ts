import type { Level, Listener } from '../../../generated/support/services.js';
import { BYTE_BITS, bitOf, lowBits } from './frame-format.js';
import type { IoInterfaceState, Transfer } from './channel-state.js';
import type { ShifterHost } from './shifter-host.js';
import type { SerialEvent } from './serial-clock.js';

/** I/O interface mode: a shift register on a clock that goes out, or comes in, at SCLK. */
export class IoInterface {
  private readonly nextEdge: SerialEvent;
  private readonly end: SerialEvent;
  private readonly outsideClock: Listener;

  constructor(private readonly channel: ShifterHost) {
    this.nextEdge = channel.clock.createEvent(() => this.drive());
    this.end = channel.clock.createEvent(() =>
      this.state.ending === null ? this.finish() : this.endLastBit(this.state.ending),
    );
    this.outsideClock = channel.signals.SCLKn.listen((level) => this.onOutsideEdge(level));
  }

  private get state(): IoInterfaceState {
    return this.channel.state.ioInterface;
  }

  get busy(): boolean {
    return this.end.pending;
  }

  private get clockedFromOutside(): boolean {
    return !this.channel.isUart && this.channel.regs.SCnCR.IOC;
  }

  private get requestsBytes(): boolean {
    return this.clockedFromOutside && !this.channel.regs.SCnMOD1.STSENn;
  }

  /** SCLK's level after a sampling edge, at which it also rests. */
  private get samplingLevel(): Level {
    return this.channel.regs.SCnCR.SCLKS ? 0 : 1;
  }

  write(byte: number): void {
    this.drive();
    const { transfer, waiting } = this.state;
    if (waiting !== null || (transfer && transfer.sending !== null)) this.channel.rules.reportOverwrite();
    if (transfer && transfer.sending !== null) {
      const { sending, shifted } = transfer;
      transfer.sending = lowBits(sending, shifted) | ((byte >> shifted) << shifted);
    } else this.state.waiting = byte;
    this.resume();
  }

  ask(): void {
    this.state.asked = true;
    this.resume();
  }

  /** Starts what the registers call for. */
  resume(): void {
    const { channel, state } = this;
    const { SCnMOD0, SCnMOD1 } = channel.regs;
    this.restore();
    if (channel.isUart) return;
    if (!SCnMOD0.RXE) {
      state.asked = false;
      if (state.transfer) state.transfer.receiving = null;
    }
    if (state.transfer && (state.transfer.start === null) !== this.clockedFromOutside) this.takeBack(state.transfer);
    const sends = state.waiting !== null;
    const receives = SCnMOD1.FDPXn ? sends && SCnMOD0.RXE : state.asked;
    if (!state.transfer && state.ending === null && (sends || receives)) this.begin();
    const { transfer } = state;
    // Work can still join a transfer whose first edge has not come.
    if (transfer && this.edgesOf(transfer) === 0) {
      if (sends) [transfer.sending, state.waiting] = [state.waiting, null];
      if (receives) [transfer.receiving, state.asked] = [channel.input.next ? 'terminal' : 'pin', false];
      // Bit 0 goes out at a shifting edge, unless the clock from outside is already past that edge.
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
    this.outsideClock.enabled = this.clockedFromOutside;
  }

  /** Brings TXD, SCLK and STS up to date. Single edges are events only if they are watched or sample RXD. */
  drive(): void {
    const { channel, state } = this;
    const { TXDn, SCLKn, STSn } = channel.signals;
    const { transfer } = state;
    const edges = transfer ? this.edgesOf(transfer) : 0;
    const samples = transfer !== null && transfer.start !== null && this.followOwnClock(transfer, edges);
    if (transfer && transfer.sending !== null && edges > 0)
      state.output = bitOf(transfer.sending, transfer.shifted - 1);
    // RXD is sampled before the edge goes out, and TXD changes after it, as a peer's hold time needs.
    if (samples) transfer.received |= channel.signals.RXDn.level << (transfer.sampled - 1);
    if (!channel.regs.SCnCR.IOC) SCLKn.set((this.samplingLevel ^ (edges % 2)) as Level);
    TXDn.set(state.output);
    STSn.set(this.requestsBytes && edges === 0 ? 0 : 1);
  }

  /** @returns Whether RXD is to be sampled now. */
  private followOwnClock(transfer: Transfer, edges: number): boolean {
    const { signals, clock } = this.channel;
    const before = transfer.sampled;
    transfer.shifted = Math.ceil(edges / 2);
    transfer.sampled = Math.floor(edges / 2);
    const listens = transfer.receiving === 'pin';
    if (edges < 2 * BYTE_BITS && (listens || signals.TXDn.watched || signals.SCLKn.watched)) {
      this.nextEdge.scheduleAt(clock.ticks + 1);
    } else this.nextEdge.cancel();
    return listens && transfer.sampled > before;
  }

  /** How many of its clock edges have passed. */
  private edgesOf({ start, shifted, sampled }: Transfer): number {
    if (start === null) return shifted + sampled;
    const { clock, constants } = this.channel;
    const edges = Math.floor(((clock.ticks - start) * 2) / constants.interfaceDivisor) + 1;
    return Math.min(Math.max(edges, 0), 2 * BYTE_BITS);
  }

  private begin(): Transfer {
    const { clock, constants } = this.channel;
    const start = this.clockedFromOutside ? null : clock.ticks + 1;
    // It ends with its last edge, half a bit before the eighth period does.
    if (start !== null) this.end.scheduleAt(start + (BYTE_BITS - 1 / 2) * constants.interfaceDivisor);
    return (this.state.transfer = { start, sending: null, receiving: null, received: 0, shifted: 0, sampled: 0 });
  }

  /** A change of clock makes the transfer start again. */
  private takeBack({ sending, receiving }: Transfer): void {
    const { waiting, asked } = this.state;
    Object.assign(this.state, { waiting: waiting ?? sending, asked: asked || receiving !== null, transfer: null });
    this.nextEdge.cancel();
    this.end.cancel();
  }

  private onOutsideEdge(level: Level): void {
    const { channel, state } = this;
    if (!channel.clock.awake) return;
    channel.rules.checkClockEdge();
    const samples = level === this.samplingLevel;
    // STS counts the bits even if the firmware is not ready for them.
    const transfer = state.transfer ?? (this.requestsBytes && !samples ? this.begin() : null);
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
