// The clock for an LCD's voltage booster (TMP91C815 data sheet, section 3.5.5): fs, gated by the MSK pin.
import { BoosterClockStub } from '../../generated/peripherals/booster-clock.js';
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import type { PeripheralServices } from '../../generated/support/services.js';
import { ClockOutput } from './clock-generator/clock-output.js';

export class BoosterClock extends BoosterClockStub {
  private readonly low = this.services.clock('low');
  private readonly output = new ClockOutput(this.services.clocks, this.signals.VEECLK, [this.low], () =>
    this.signals.MSK.level === 1 ? { clock: this.low, periodsPerTick: 1 } : undefined,
  );
  /** It is enabled only while VEECLK has a pin, so that MSK's pin is otherwise as fast as any port pin. */
  private readonly mask = this.signals.MSK.listen(() => this.output.update());

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    this.signals.VEECLK.onRouted(() => this.onRestore());
  }

  override onRestore(): void {
    this.mask.enabled = this.signals.VEECLK.routed;
    this.output.update();
  }
}
