// The watchdog timer (TMP91C829 manual, section 3.12). The count is not stored: it is the time since the last clear,
// and one event marks the next overflow. The counter always runs; disabling the watchdog only gates its output
// (TMP91FY42 data sheet, figure 3.12.1).
import { WatchdogStub } from '../../generated/peripherals/watchdog.js';
import { encodeField, insert } from '../../generated/support/fields.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';
import { hex } from '../../common/hex.js';

export class Watchdog extends WatchdogStub {
  /**
   * `clearedAt` is the tick at which the counter was last zero. `fromVersion1` marks the state of a version 1 snapshot,
   * from `migrateState` until `onRestore`.
   */
  state: { clearedAt: number; fromVersion1?: true } = { clearedAt: 0 };
  private readonly clock = this.services.clock('system');
  /** Pending for as long as the watchdog is enabled. A clear does not move it, so it may fire before the overflow. */
  private readonly overflow = this.clock.createEvent('overflow', () => {
    if (this.clock.ticks - this.state.clearedAt < this.period) this.scheduleOverflow();
    else this.onOverflow();
  });

  migrateState(saved: object | undefined): object {
    return { ...saved, fromVersion1: true };
  }

  /**
   * A version 1 snapshot has no count for a disabled watchdog, so assume that firmware has just cleared the counter.
   */
  override onRestore(): void {
    const { clearedAt, fromVersion1 } = this.state;
    if (fromVersion1) this.state = { clearedAt: this.overflow.pending ? clearedAt : this.clock.ticks };
  }

  override onReset(): void {
    this.state.clearedAt = this.clock.ticks;
    if (this.regs.WDMOD.WDTE) this.scheduleOverflow();
    else this.overflow.cancel();
  }

  override isBusy(): boolean {
    return this.overflow.pending && this.clock.running && (this.regs.WDMOD.RESCR || this.interrupts.INTWD.canWake);
  }

  protected override hooksFor(register: string): RegisterHooks {
    const hooks = super.hooksFor(register);
    const { CODE } = this.regs.WDCR.layout.fields;
    return register === 'WDCR' ? { ...hooks, restartCode: insert(0, CODE, encodeField(CODE, 'CLEAR')) } : hooks;
  }

  protected override onWriteWDMOD(): void {
    if (this.overflow.pending || this.regs.WDMOD.WDTE) this.scheduleOverflow();
  }

  protected override onWriteWDCR(code: number): void {
    const { WDCR, WDMOD } = this.regs;
    switch (WDCR.CODE) {
      case 'CLEAR':
        this.state.clearedAt = this.clock.ticks;
        break;
      case 'DISABLE':
        // Disabling takes two writes (clear WDTE, then write this code), so that runaway code is unlikely to do it.
        if (!WDMOD.WDTE) this.overflow.cancel();
        break;
      default: {
        const { name } = WDCR.layout;
        this.services.report('reserved-value', name, `${name} was given ${hex(code, 2)}, which is no command`);
      }
    }
  }

  private get period(): number {
    return this.regs.WDMOD.quantityOf('WDTP') ?? Infinity;
  }

  /**
   * The period only selects which bit of the counter is the overflow, so a change of period does not clear the count.
   */
  private scheduleOverflow(): void {
    const { period } = this;
    this.overflow.scheduleIn(period - ((this.clock.ticks - this.state.clearedAt) % period));
  }

  private onOverflow(): void {
    const { WDCR, WDMOD } = this.regs;
    const effect = WDMOD.RESCR ? 'reset the chip' : `raised ${this.layout.interrupts.INTWD}`;
    const remedy = WDMOD.WDTE
      ? `clear it through ${WDCR.layout.name} within ${this.period} states, or disable it`
      : `to disable it, write the disable code to ${WDCR.layout.name} after clearing ${WDMOD.layout.fields.WDTE.name}`;
    this.services.report('watchdog-overflow', this.layout.name, `the watchdog overflowed and ${effect}; ${remedy}`);
    this.interrupts.INTWD.request();
    this.scheduleOverflow();
    if (WDMOD.RESCR) this.services.reset.request(this.constants.resetStates);
  }
}
