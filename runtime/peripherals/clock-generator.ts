// The clock generator: clock gear, prescaler clock, warm-up timer, HALT mode and register protection (TMP91C829 manual,
// section 3.4). It passes its registers' settings on to the machine's clock, standby and SFR services, which do the
// work. It also checks the width of the RESET pulse.
import { ClockGeneratorStub } from '../../generated/peripherals/clock-generator.js';
import type { NamedValue, PeripheralLayout, StandbyMode } from '../../generated/support/chip-description.js';
import { extract } from '../../generated/support/fields.js';
import type { Level, PeripheralServices } from '../../generated/support/services.js';
import type { StoredRegister } from '../../generated/support/stored-register.js';
import { formatNanoseconds } from './rules/message-format.js';

/**
 * The value that a field selects. The chip cannot run without these settings, so a reserved code acts as the field's
 * reset value.
 */
function settingOf<Fields>({ layout, byte }: StoredRegister<Fields>, name: keyof Fields & string): Partial<NamedValue> {
  const field = layout.fields[name];
  const valueIn = (bits: number): NamedValue | undefined =>
    field.values?.find(({ code }) => code === extract(bits, field));
  return valueIn(byte) ?? valueIn(layout.reset) ?? {};
}

export class ClockGenerator extends ClockGeneratorStub {
  /** `resetSince` is the oscillator cycle at which the RESET pin fell. It is null while the pin is high. */
  state: { resetSince: number | null } = { resetSince: null };
  private readonly warmUp = this.services.clock('oscillator').createEvent('warmUp', () => {
    this.regs.SYSCR0.WUEF = false;
  });

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    const { pin } = services.reset;
    pin.listen((level) => pin.routed && this.checkResetPulse(level)).enabled = true;
  }

  migrateState(saved: object | undefined): object {
    return { resetSince: null, ...saved };
  }

  override onReset(): void {
    this.warmUp.cancel();
    this.onRestore();
  }

  override onRestore(): void {
    this.applyRates();
    this.applyStandby();
    this.services.sfr.setLocked(this.regs.EMCCR0.PROTECT);
  }

  protected override onWriteSYSCR0(): void {
    // A read-modify-write during the warm-up writes WUEF = 1 again. That write must not restart the warm-up.
    if (this.regs.SYSCR0.WUEF && !this.warmUp.pending) this.warmUp.scheduleIn(this.warmUpCycles);
    this.applyRates();
  }

  protected override onWriteSYSCR1(): void {
    this.applyRates();
  }

  protected override onWriteSYSCR2(_value: number, previous: number): void {
    // Firmware often chooses the same mode again before each HALT.
    if (this.regs.SYSCR2.byte !== previous) this.applyStandby();
  }

  protected override onWriteEMCCR1(): void {
    this.regs.EMCCR0.PROTECT = this.regs.EMCCR1.KEY !== 'UNLOCK';
    this.services.sfr.setLocked(this.regs.EMCCR0.PROTECT);
  }

  private get warmUpCycles(): number {
    return settingOf(this.regs.SYSCR2, 'WUPTM').quantity ?? 0;
  }

  private checkResetPulse(level: Level): void {
    const { state } = this;
    const { clocks } = this.services;
    const { now } = clocks;
    const cycles = now - (state.resetSince ?? now);
    state.resetSince = level === 0 ? now : null;
    const minCycles = (this.constants.minResetStates ?? 0) * clocks.states.period;
    // Tests often pulse a pin without running the machine in between, so a pulse of zero width counts as valid.
    if (cycles === 0 || cycles >= minCycles) return;
    const [found, needed] = [cycles, minCycles].map((time) => formatNanoseconds(clocks, time));
    const message = `RESET was low for ${found}, but needs ${needed}, so a real chip may not be reset`;
    this.services.report('forbidden-timing', 'RESET', message);
  }

  private applyRates(): void {
    const { SYSCR0, SYSCR1 } = this.regs;
    const { quantity: gear = 1 } = settingOf(SYSCR1, 'GEAR');
    const divisor = SYSCR0.quantityOf('PRCK');
    this.services.clocks.setRates(gear, divisor && divisor * (SYSCR0.PRCK === 'FFPH' ? gear : 1));
  }

  private applyStandby(): void {
    const { SYSCR2 } = this.regs;
    this.services.standby.configure({
      mode: settingOf(SYSCR2, 'HALTM').name as StandbyMode,
      warmUp: this.warmUpCycles,
      drivesPinsInStop: SYSCR2.DRVE,
    });
  }
}
