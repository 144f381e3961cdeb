// The two oscillators, and the choice between NORMAL and SLOW mode (sections 3.3.3 and 3.3.6 of the TMP91FY42's data
// sheet, and 3.3.3 and 3.3.7 of the TMP91C815's).
import type { ClockEvent } from '../../../generated/support/services.js';
import { fieldName } from '../rules/message-format.js';
import type { ClockGeneratorView } from './clock-generator-state.js';
import type { Dfm } from './dfm.js';

/** Each oscillator's name in messages, and its bits in SYSCR0 and EMCCR0. */
const HIGH = { name: 'the high-speed oscillator', enable: 'XEN', afterStop: 'RXEN', drive: 'DRVOSCH' } as const;
const LOW = { name: 'the low-speed oscillator', enable: 'XTEN', afterStop: 'RXTEN', drive: 'DRVOSCL' } as const;

type Oscillator = typeof HIGH | typeof LOW;

export class DualClock {
  private readonly lowWarmUp: ClockEvent;

  /** @param highWarmUp The end of a warm-up that is counted on the high-speed oscillator. */
  constructor(
    private readonly owner: ClockGeneratorView,
    private readonly highWarmUp: ClockEvent,
    private readonly dfm: Dfm | undefined,
  ) {
    this.lowWarmUp = owner.services.clock('low').createEvent('lowWarmUp', () => {
      owner.regs.SYSCR0.WUEF = false;
    });
  }

  get slow(): boolean {
    return this.owner.regs.SYSCR1.SYSCK === true;
  }

  private get inUse(): Oscillator {
    return this.slow ? LOW : HIGH;
  }

  private get warmingUp(): boolean {
    return this.lowWarmUp.pending || this.highWarmUp.pending;
  }

  private get warmUpFlag(): string {
    return fieldName(this.owner.regs.SYSCR0, 'WUEF');
  }

  cancelWarmUp(): void {
    this.lowWarmUp.cancel();
    this.highWarmUp.cancel();
  }

  /** Switches the oscillators on or off, as the registers say. */
  apply(): void {
    const { regs, services, layout } = this.owner;
    const low = regs.SYSCR0.XTEN === true;
    services.clocks.setOscillators(regs.SYSCR0.XEN === true, low);
    services.pins.setPortFloating([layout.signals.XT1, layout.signals.XT2], low);
  }

  /** The oscillator cycles that a warm-up of this many ticks takes after STOP. */
  cyclesAfterStop(ticks: number): number {
    const { hertz, lowHertz } = this.owner.services.clocks;
    return this.owner.regs.SYSCR0.RSYSCK && lowHertz ? Math.ceil((ticks * hertz) / lowHertz) : ticks;
  }

  /** The timer counts the oscillator that is not in use, because that is the one which firmware is about to select. */
  startWarmUp(ticks: number): void {
    if (this.warmingUp) return;
    const { services } = this.owner;
    const [oscillator, event] = this.slow ? [HIGH, this.highWarmUp] : [LOW, this.lowWarmUp];
    event.scheduleIn(ticks);
    const reason = this.whyStopped(oscillator, 'enable');
    if (!reason) return;
    const message = `the warm-up timer counts ${oscillator.name}, but ${reason}, so ${this.warmUpFlag} stays 1`;
    services.report('forbidden-setting', 'warm-up', message);
  }

  /** Call it after a write to SYSCR0. */
  checkOscillators(previous: number): void {
    const { SYSCR0 } = this.owner.regs;
    const before = SYSCR0.fieldsIn(previous);
    for (const oscillator of [HIGH, LOW]) {
      if (SYSCR0[oscillator.enable] && !before[oscillator.enable]) this.checkDrive(oscillator);
    }
    if (before.XEN && !SYSCR0.XEN) this.dfm?.checkStopped(`${HIGH.name} was stopped`);
    this.checkSystemClock('enable');
  }

  /** Call it after a write to SYSCR1. */
  checkSelection(previous: number): void {
    const { regs, services } = this.owner;
    if (regs.SYSCR1.fieldsIn(previous).SYSCK === this.slow) return;
    if (this.slow) this.dfm?.checkSlowMode();
    this.checkSystemClock('enable');
    if (!(this.slow ? this.lowWarmUp : this.highWarmUp).pending) return;
    const message = `${this.inUse.name} was selected during its warm-up; wait until ${this.warmUpFlag} is 0`;
    services.report('forbidden-timing', 'SYSCK', message);
  }

  /**
   * Loads the settings for the time after STOP. No clock runs until then, so doing this as STOP begins changes nothing
   * for firmware, and lets the wake-up be timed on the new clock.
   */
  enterStop(): void {
    const { regs, services } = this.owner;
    const { SYSCR0, SYSCR1 } = regs;
    const { haltAddress } = services.standby;
    // STOP needs the warm-up timer for its own end.
    this.cancelWarmUp();
    SYSCR0.WUEF = false;
    SYSCR1.SYSCK = SYSCR0.RSYSCK;
    for (const oscillator of [HIGH, LOW]) {
      SYSCR0[oscillator.enable] = SYSCR0[oscillator.afterStop];
      if (SYSCR0[oscillator.enable]) this.checkDrive(oscillator, haltAddress);
    }
    this.dfm?.checkStopped('STOP mode was entered', haltAddress);
    this.checkSystemClock('afterStop', haltAddress);
  }

  /** Returns the reason why an oscillator does not run, or undefined if it runs. */
  private whyStopped(oscillator: Oscillator, bit: 'enable' | 'afterStop'): string | undefined {
    const { regs, services } = this.owner;
    if (oscillator === LOW && services.clocks.lowHertz === undefined) return 'none is fitted';
    return regs.SYSCR0[oscillator[bit]] ? undefined : `${fieldName(regs.SYSCR0, oscillator[bit])} is 0`;
  }

  private checkSystemClock(bit: 'enable' | 'afterStop', pc?: number): void {
    const { inUse } = this;
    const reason = this.whyStopped(inUse, bit);
    if (!reason) return;
    const clock = bit === 'afterStop' ? 'the system clock after STOP' : 'the system clock';
    const message = `${clock} comes from ${inUse.name}, but ${reason}, so the chip stands still until a reset`;
    this.owner.services.report('forbidden-setting', 'system clock', message, pc);
  }

  private checkDrive(oscillator: Oscillator, pc?: number): void {
    const { layout, regs, services } = this.owner;
    const { EMCCR0 } = regs;
    if (!layout.features?.startsAtFullDrive || EMCCR0[oscillator.drive]) return;
    // An external clock needs no drive.
    if (oscillator === HIGH && EMCCR0.EXTIN) return;
    const field = fieldName(EMCCR0, oscillator.drive);
    services.report('forbidden-setting', field, `${oscillator.name} may not start while ${field} is 0`, pc);
  }
}
