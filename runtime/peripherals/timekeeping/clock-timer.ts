// The special timer for CLOCK (TMP91FY42 data sheet, section 3.13): a binary counter on the low-speed clock. RTCSEL
// only selects the stage that interrupts, so a change of period does not clear the count.
import { ClockTimerStub } from '../../../generated/peripherals/clock-timer.js';
import { PeriodicRequest } from './periodic-request.js';
import { nextMultiple } from './ticks.js';

export class ClockTimer extends ClockTimerStub {
  /** `startedAt` is the tick at which RTCRUN was last set. */
  state = { startedAt: 0 };
  private readonly clock = this.services.clock('low');
  private readonly request = new PeriodicRequest(this.clock, 'period', this.interrupts.INTRTC, () =>
    this.nextRequest(),
  );

  override onReset(): void {
    this.state.startedAt = this.clock.ticks;
    this.request.schedule();
  }

  override isBusy(): boolean {
    return this.request.willWake;
  }

  protected override onWriteRTCCR(_value: number, previous: number): void {
    if (!this.regs.RTCCR.fieldsIn(previous).RTCRUN) this.state.startedAt = this.clock.ticks;
    this.request.schedule();
  }

  private nextRequest(): number {
    const { RTCCR } = this.regs;
    const { startedAt } = this.state;
    const period = RTCCR.RTCRUN ? RTCCR.quantityOf('RTCSEL') : undefined;
    return period ? startedAt + nextMultiple(this.clock.ticks - startedAt, period) : Infinity;
  }
}
