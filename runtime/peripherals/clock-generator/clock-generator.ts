// The clock generator: clock gear, prescaler clock, warm-up timer, HALT mode and register protection (TMP91C829 manual,
// section 3.4). It passes its registers' settings on to the machine's clock, standby and SFR services, which do the
// work. It also checks the width of the RESET pulse. The other files of this folder are the relatives' features.
import { ClockGeneratorStub } from '../../../generated/peripherals/clock-generator.js';
import type { NamedValue, PeripheralLayout, StandbyMode } from '../../../generated/support/chip-description.js';
import { extract } from '../../../generated/support/fields.js';
import type { Level, PeripheralServices, Signal } from '../../../generated/support/services.js';
import type { StoredRegister } from '../../../generated/support/stored-register.js';
import { formatNanoseconds } from '../rules/message-format.js';
import type { ClockGeneratorState } from './clock-generator-state.js';
import { ClockOutput } from './clock-output.js';
import { Dfm } from './dfm.js';
import { completesKey } from './double-key.js';
import { DualClock } from './dual-clock.js';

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
  state: ClockGeneratorState = { resetSince: null };
  private readonly warmUp = this.services.clock('oscillator').createEvent('warmUp', () => {
    this.regs.SYSCR0.WUEF = false;
  });
  private readonly dfm: Dfm | undefined;
  private readonly dualClock: DualClock | undefined;
  private readonly output: ClockOutput | undefined;

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    const { pin } = services.reset;
    pin.listen((level) => pin.routed && this.checkResetPulse(level)).enabled = true;

    const { features = {} } = layout;
    if (features.dfm && this.regs.DFMCR0) this.dfm = new Dfm(this, this.regs.DFMCR0);
    if (features.clockOutput && this.signals.SCOUT) this.output = this.createOutput(this.signals.SCOUT);
    if (features.doubleKey) services.sfr.onProtectedWrite(() => this.interrupts.INTP0?.request());
    if (features.dualClock) {
      this.dualClock = new DualClock(this, this.warmUp, this.dfm);
      services.standby.onStop(() => {
        this.dualClock?.enterStop();
        this.applyRates();
      });
    }
  }

  migrateState(saved: object | undefined): object {
    return { resetSince: null, ...saved };
  }

  override onReset(): void {
    this.warmUp.cancel();
    this.dualClock?.cancelWarmUp();
    this.dfm?.reset();
    if (this.layout.features?.doubleKey) this.state.keyWrites = 0;
    this.onRestore();
  }

  override onRestore(): void {
    this.applyRates();
    this.applyStandby();
    this.applyAleEnable();
    this.services.sfr.setLocked(this.regs.EMCCR0.PROTECT);
  }

  protected override onWriteSYSCR0(_value: number, previous: number): void {
    const { dualClock, warmUp } = this;
    // A read-modify-write during the warm-up writes WUEF = 1 again. That write must not restart the warm-up.
    if (this.regs.SYSCR0.WUEF) {
      if (dualClock) dualClock.startWarmUp(this.warmUpTicks);
      else if (!warmUp.pending) warmUp.scheduleIn(this.warmUpTicks);
    }
    this.applyRates();
    if (!dualClock) return;
    dualClock.checkOscillators(previous);
    this.applyStandby();
  }

  protected override onWriteSYSCR1(_value: number, previous: number): void {
    this.dualClock?.checkSelection(previous);
    this.applyRates();
  }

  protected override onWriteSYSCR2(_value: number, previous: number): void {
    // Firmware often chooses the same mode again before each HALT.
    if (this.regs.SYSCR2.byte === previous) return;
    this.applyStandby();
    this.output?.update();
  }

  protected override onWriteEMCCR0(): void {
    this.applyAleEnable();
  }

  protected override onWriteEMCCR1(): void {
    if (this.layout.features?.doubleKey) this.turnDoubleKey('EMCCR1');
    else this.protect(this.regs.EMCCR1.KEY !== 'UNLOCK');
  }

  protected override onWriteEMCCR2(): void {
    if (this.layout.features?.doubleKey) this.turnDoubleKey('EMCCR2');
  }

  protected override onWriteDFMCR0(_value: number, previous: number): void {
    this.dfm?.afterWrite(previous);
    this.applyRates();
  }

  protected override onWriteDFMCR1(): void {
    if (!this.layout.features?.reservedDfm) return;
    const name = this.regs.DFMCR1?.layout.name ?? '';
    this.services.report('forbidden-setting', name, `${name} must not be written: this chip has no DFM`);
  }

  /** The length of a warm-up, in ticks of the oscillator that is warming up. */
  private get warmUpTicks(): number {
    return settingOf(this.regs.SYSCR2, 'WUPTM').quantity ?? 0;
  }

  private turnDoubleKey(register: 'EMCCR1' | 'EMCCR2'): void {
    if (completesKey(this, register)) this.protect(!this.regs.EMCCR0.PROTECT);
  }

  private protect(on: boolean): void {
    this.regs.EMCCR0.PROTECT = on;
    this.services.sfr.setLocked(on);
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
    const fc = 1 / (this.dfm?.factor ?? 1);
    const fFPH = this.dualClock?.slow ? 'low' : fc * (settingOf(SYSCR1, 'GEAR').quantity ?? 1);
    const divisor = SYSCR0.quantityOf('PRCK');
    const source = SYSCR0.PRCK === 'FFPH' ? fFPH : fc;
    this.services.clocks.setRates(fFPH, source === 'low' ? source : divisor && divisor * source);
    this.dualClock?.apply();
    this.output?.update();
  }

  private applyAleEnable(): void {
    const { features, signals } = this.layout;
    if (!features?.aleEnable || !signals.ALE) return;
    // The pins show the bus as it is between cycles, when ALE is low.
    this.signals.ALE?.set(0);
    this.services.pins.setFloating([signals.ALE], !this.regs.EMCCR0.ALEEN);
  }

  private applyStandby(): void {
    const { SYSCR2 } = this.regs;
    const { warmUpTicks } = this;
    this.services.standby.configure({
      mode: settingOf(SYSCR2, 'HALTM').name as StandbyMode,
      warmUp: this.dualClock?.cyclesAfterStop(warmUpTicks) ?? warmUpTicks,
      drivesPinsInStop: SYSCR2.DRVE,
      drivesPinsInIdle1: SYSCR2.DRVE || !(this.layout.features?.idle1Drive && SYSCR2.SELDRV),
    });
  }

  private createOutput(signal: Signal): ClockOutput {
    const { services } = this;
    const system = { clock: services.clock('system'), periodsPerTick: this.constants.outputPeriodsPerState ?? 1 };
    const low = { clock: services.clock('low'), periodsPerTick: 1 };
    const select = (): typeof low => (this.regs.SYSCR2.SCOSEL ? system : low);
    return new ClockOutput(services.clocks, signal, [system.clock, low.clock], select);
  }
}
