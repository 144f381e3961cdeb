// The IrDA modem between a UART and its pins (TMP91FY42 data sheet, section 3.9.5). The modulator turns each 0 bit into
// a short pulse. The demodulator ignores pulses that are too short, and stretches each other pulse into a 0 bit.
import type { ClockEvent, Level } from '../../../generated/support/services.js';
import { cyclesOf } from '../rules/pulse-rules.js';
import type { IrdaState } from './channel-state.js';
import type { ClockedChannel, Modem } from './shifter-host.js';

const idleModem = (): IrdaState => ({ pulseCountsAt: null, lowUntil: 0 });

export class IrdaModem implements Modem {
  private readonly filter: ClockEvent;

  /** `onPulse` is called when the demodulator's output begins a 0 bit. */
  constructor(
    private readonly channel: ClockedChannel,
    private readonly onPulse: () => void,
  ) {
    channel.state.irda = idleModem();
    this.filter = channel.services.clocks.createEvent('irdaFilter', () => this.endPulse());
  }

  private get state(): IrdaState {
    return (this.channel.state.irda ??= idleModem());
  }

  get modulates(): boolean {
    return this.channel.regs.SIRCR?.TXEN === true;
  }

  get demodulates(): boolean {
    return this.channel.regs.SIRCR?.RXEN === true;
  }

  get busy(): boolean {
    return this.filter.pending;
  }

  get pulse(): { start: number; end: number } {
    const { irdaPulseStart = 0, irdaWidePulse = 0, irdaNarrowPulse = 0 } = this.channel.constants;
    const width = this.channel.regs.SIRCR?.PLSEL ? irdaNarrowPulse : irdaWidePulse;
    return { start: irdaPulseStart, end: irdaPulseStart + width };
  }

  get idleInput(): Level {
    return this.demodulates && !this.channel.regs.SIRCR?.RXSEL ? 0 : 1;
  }

  get received(): Level {
    return this.channel.clock.ticks < this.state.lowUntil ? 0 : 1;
  }

  onEdge(level: Level): void {
    if (level === this.idleInput) return this.endPulse();
    const { services, regs, constants, clock } = this.channel;
    if (!clock.awake) return;
    const { now, states } = services.clocks;
    const margin = cyclesOf(services.clocks, constants.irdaFilterMargin);
    // Rounding down lets a pulse of exactly the minimum width through, wherever its edges fall between two cycles.
    this.state.pulseCountsAt = now + Math.floor(((regs.SIRCR?.SIRWD ?? 0) + 1) * states.period + margin);
    this.filter.scheduleAt(this.state.pulseCountsAt);
  }

  abort(): void {
    this.channel.state.irda = idleModem();
    this.filter.cancel();
  }

  /** Called when a pulse has lasted long enough, or when it ends, whichever comes first. */
  private endPulse(): void {
    const { clock, services, constants } = this.channel;
    const { state } = this;
    const counts = state.pulseCountsAt !== null && services.clocks.now >= state.pulseCountsAt && clock.awake;
    state.pulseCountsAt = null;
    this.filter.cancel();
    if (!counts) return;
    state.lowUntil = clock.ticks + constants.clocksPerBit;
    this.onPulse();
  }
}
