import { WatchdogStub } from '../../generated/peripherals/watchdog.js';
import { hex } from '../../common/hex.js';

/** The counter always runs. Disabling the watchdog only gates its output (TMP91FY42 figure 3.12.1). */
export class Watchdog extends WatchdogStub {
  /** `clearedAt`: the tick at which the counter was last zero. `fromVersion1` lasts only until `onRestore`. */
  state: { clearedAt: number; fromVersion1?: true } = { clearedAt: 0 };
  private readonly clock = this.services.clock('system');
  /** Pending for as long as the watchdog is enabled. */
  private readonly overflow = this.clock.createEvent('overflow', () => this.onOverflow());

  migrateState(saved: object | undefined): object {
    return { ...saved, fromVersion1: true };
  }

  /** Version 1 of snapshots kept no count for a disabled watchdog, and its firmware may just have cleared it. */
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

  protected override onWriteWDMOD(): void {
    if (this.overflow.pending || this.regs.WDMOD.WDTE) this.scheduleOverflow();
  }

  protected override onWriteWDCR(code: number): void {
    const { WDCR, WDMOD } = this.regs;
    switch (WDCR.CODE) {
      case 'CLEAR':
        this.state.clearedAt = this.clock.ticks;
        if (this.overflow.pending) this.scheduleOverflow();
        break;
      case 'DISABLE':
        // Two steps, so that runaway code is unlikely to switch it off.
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

  /** The period only picks a stage of the counter, so changing it clears nothing. */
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
