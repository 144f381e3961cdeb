// The DFM, a clock multiplier between the high-speed oscillator and the clock gear (TMP91C815 data sheet, section
// 3.3.5). A forbidden sequence is reported, and then does what the registers say.
import type { ClockEvent } from '../../../generated/support/services.js';
import { fieldName, formatMegahertz } from '../rules/message-format.js';
import type { ClockGeneratorView } from './clock-generator-state.js';

type Control = NonNullable<ClockGeneratorView['regs']['DFMCR0']>;

export class Dfm {
  private readonly lockUp: ClockEvent;

  constructor(
    private readonly owner: ClockGeneratorView,
    private readonly control: Control,
  ) {
    this.lockUp = owner.services.clock('oscillator').createEvent('lockUp', () => {
      control.DLUPFG = false;
      owner.state.dfmLocked = true;
    });
  }

  /** The frequency of fc divided by that of the oscillator. */
  get factor(): number {
    return this.control.ACT === 'IN_USE' ? (this.owner.constants.dfmFactor ?? 1) : 1;
  }

  reset(): void {
    this.lockUp.cancel();
    this.owner.state.dfmLocked = false;
  }

  afterWrite(previous: number): void {
    const { control } = this;
    const before = control.fieldsIn(previous).ACT;
    if (control.ACT === before) return;
    this.checkChange(before);
    control.DLUPFG = control.ACT === 'LOCK_UP';
    if (control.ACT === 'STOP' || control.ACT === 'LOCK_UP') this.reset();
    else this.lockUp.cancel();
    if (control.DLUPFG) this.lockUp.scheduleIn(control.quantityOf('DLUPTM') ?? 0);
  }

  /** Call it when firmware selects the low-speed clock. */
  checkSlowMode(): void {
    if (this.control.ACT === 'IN_USE') this.reportStillRunning('SLOW mode was selected');
  }

  /** Call it when the high-speed oscillator stops. */
  checkStopped(event: string, pc?: number): void {
    if (this.control.ACT !== 'STOP') this.reportStillRunning(event, pc);
  }

  private checkChange(before: Control['ACT']): void {
    const { control, owner } = this;
    const report = (code: string, message: string): void => owner.services.report(code, control.layout.name, message);
    if (owner.regs.SYSCR1.SYSCK) {
      report('forbidden-setting', `${fieldName(control, 'ACT')} was changed in SLOW mode; select fc first`);
    }
    if (before === 'STOP') this.checkFrequency();
    if (control.ACT === 'IN_USE' && !owner.state.dfmLocked) {
      const remedy = `start the lock-up timer, and wait until ${fieldName(control, 'DLUPFG')} is 0`;
      report('forbidden-timing', `the DFM was selected before it had locked; ${remedy}`);
    } else if (control.ACT === 'STOP' && before === 'IN_USE') {
      report('forbidden-setting', 'the DFM was stopped while in use; select the oscillator with an earlier write');
    }
  }

  private checkFrequency(): void {
    const { services, constants } = this.owner;
    const { hertz } = services.clocks;
    const { minDfmHertz = 0, maxDfmHertz = Infinity } = constants;
    if (hertz >= minDfmHertz && hertz <= maxDfmHertz) return;
    const [found, min, max] = [hertz, minDfmHertz, maxDfmHertz].map(formatMegahertz);
    const message = `the DFM needs an oscillator of ${min} to ${max}, and this one has ${found}`;
    services.report('forbidden-setting', 'DFM input', `${message}; give the clock as it is before the DFM`);
  }

  private reportStillRunning(event: string, pc?: number): void {
    const message = `${event} while the DFM was running; stop the DFM through ${this.control.layout.name} first`;
    this.owner.services.report('forbidden-setting', 'DFM running', message, pc);
  }
}
