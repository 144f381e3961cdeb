// The AD converter (TMP91C829 manual, section 3.11). A conversion samples its voltage at the start, and an event stores
// the result at the end. In a repeat mode, no events are scheduled while EOCF and the INTAD flag are both set: the
// conversions of that time are computed later, when a result is read or a flag, a setting or a voltage changes.
import { AdConverterStub } from '../../../generated/peripherals/ad-converter.js';
import type { FieldLayout, PeripheralLayout } from '../../../generated/support/chip-description.js';
import { insert } from '../../../generated/support/fields.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import type { StoredRegister } from '../../../generated/support/stored-register.js';
import { watchGear } from '../rules/clock-settings.js';
import { AdConverterRules } from './ad-converter-rules.js';
import type { ConverterState } from './ad-converter-state.js';

/**
 * The settings in the mode registers. A write hook runs after the new value is stored, so conversions that were due
 * before the write need this copy of the old settings.
 */
interface Mode {
  readonly channel: number;
  readonly scans: boolean;
  readonly repeats: boolean;
  /** A sequence of conversions fills the results from `firstResult` to `lastResult`, and then requests INTAD. */
  readonly firstResult: number;
  readonly lastResult: number;
}

/** The two registers that hold one result, such as ADREG04L and ADREG04H. */
interface ResultRegisters {
  readonly low: StoredRegister<object>;
  readonly high: StoredRegister<object>;
  /** The field of `low` that holds the lowest bits of the result. */
  readonly lowBits: FieldLayout;
  /** The field of `low` that is 1 while the result has not been read. */
  readonly flag: FieldLayout;
}

const initialState = (): ConverterState => ({ endsAt: null, code: 0, slot: 0, stopping: false, referenceSince: null });

export class AdConverter extends AdConverterStub {
  state = initialState();
  private readonly results = this.findResultRegisters();
  private mode = this.selectedMode();
  private readonly clock = this.services.clock('system');
  private readonly end = this.clock.createEvent('end', () => this.update());
  private readonly trigger = this.signals.ADTRG.listen((level) => {
    if (level === 0 && this.state.endsAt === null && this.clock.running) this.start();
  });
  private readonly rules: AdConverterRules = new AdConverterRules(this);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    watchGear(services, () => this.state.endsAt !== null && this.rules.checkClock());
    this.interrupts.INTAD.onCleared(() => {
      // A sequence that ended while the request flag was set does not request the interrupt again.
      this.catchUp();
      this.schedule();
    });
    services.voltages.beforeChange(() => this.update());
    this.clock.onGated((running) => (running ? this.resume() : this.abort()));
  }

  override resetRegisters(): void {
    super.resetRegisters();
    this.state = initialState();
  }

  override onReset(): void {
    this.end.cancel();
    this.readMode();
  }

  override onRestore(): void {
    this.readMode();
  }

  migrateState(saved: object | undefined): object {
    return { ...initialState(), ...saved };
  }

  override isBusy(): boolean {
    return this.end.pending && (!this.mode.repeats || this.interrupts.INTAD.canWake);
  }

  protected override onWriteADMOD0(): void {
    const starts = this.regs.ADMOD0.ADS;
    const repeated = this.mode.repeats;
    this.regs.ADMOD0.ADS = false;
    this.applyModeChange();
    if (repeated !== this.mode.repeats) this.state.stopping = repeated;
    if (starts) this.start();
  }

  protected override onWriteADMOD1(_value: number, previous: number): void {
    this.applyModeChange();
    this.rules.onControlWritten(previous);
  }

  protected override hooksFor(name: string): RegisterHooks {
    const register = this.regs[name as keyof typeof this.regs];
    const result = this.results.find(({ low, high }) => register === low || register === high);
    if (!result) return super.hooksFor(name);
    return {
      peek: () => {
        this.update();
        return register.byte;
      },
      onRead: () => {
        result.low.byte = insert(result.low.byte, result.flag, 0);
        this.regs.ADMOD0.EOCF = false;
        this.schedule();
      },
    };
  }

  private findResultRegisters(): ResultRegisters[] {
    const { regs } = this;
    const pairs = [
      [regs.ADREG04L, regs.ADREG04H],
      [regs.ADREG15L, regs.ADREG15H],
      [regs.ADREG26L, regs.ADREG26H],
      [regs.ADREG37L, regs.ADREG37H],
    ];
    return pairs.map(([low, high], n) => {
      const { fields } = low.layout;
      return { low, high, lowBits: fields[`ADR${n}L`], flag: fields[`ADR${n}RF`] };
    });
  }

  private selectedMode(): Mode {
    const { SCAN: scans, REPEAT: repeats, ITM0 } = this.regs.ADMOD0;
    const channel = this.regs.ADMOD1.ADCH;
    // With ITM0, repeated conversions of a fixed channel go to each pair of result registers in turn.
    const rotates = repeats && !scans && ITM0;
    const lastResult = rotates ? this.results.length - 1 : channel % this.results.length;
    return { channel, scans, repeats, firstResult: scans || rotates ? 0 : lastResult, lastResult };
  }

  private readMode(): void {
    this.mode = this.selectedMode();
    this.trigger.enabled = this.regs.ADMOD1.ADTRGE;
  }

  private applyModeChange(): void {
    this.update();
    this.readMode();
    this.schedule();
  }

  private start(): void {
    const { ADMOD0 } = this.regs;
    this.rules.checkStart();
    this.state.stopping = false;
    ADMOD0.ADBF = true;
    ADMOD0.EOCF = false;
    this.sample(this.mode.firstResult, this.clock.ticks);
    this.schedule();
  }

  private abort(): void {
    this.rules.onStopped();
    if (this.state.endsAt === null) return;
    this.catchUp();
    this.state.endsAt = null;
    this.regs.ADMOD0.ADBF &&= this.mode.repeats;
    this.end.cancel();
  }

  private resume(): void {
    if (!this.mode.repeats || !this.regs.ADMOD0.ADBF) return;
    this.sample(this.mode.firstResult, this.clock.ticks);
    this.schedule();
  }

  private update(): void {
    if (this.catchUp()) this.interrupts.INTAD.request();
    this.schedule();
  }

  /** Completes the conversions that are due. Returns whether a sequence has ended. */
  private catchUp(): boolean {
    const { state, mode } = this;
    const now = this.clock.ticks;
    const sequenceTicks = (mode.lastResult - mode.firstResult + 1) * this.constants.conversionStates;
    let ended = false;
    while (state.endsAt !== null && state.endsAt <= now) {
      if (!this.complete(state.endsAt)) continue;
      ended = true;
      if (!mode.repeats) continue;
      // No voltage has changed since the last update, so all further sequences give the same results. Skip to the last
      // whole sequence.
      const skipped = Math.max(0, Math.floor((now - state.endsAt) / sequenceTicks) - 1);
      state.endsAt += skipped * sequenceTicks;
    }
    return ended;
  }

  /** Stores the result, and starts the next conversion if there is one. Returns whether a sequence has ended. */
  private complete(tick: number): boolean {
    const { state, mode } = this;
    const { ADMOD0 } = this.regs;
    const { low, high, lowBits, flag } = this.results[state.slot];
    high.byte = state.code >> lowBits.width;
    low.byte = insert(insert(low.byte, lowBits, state.code), flag, 1);
    const ended = state.stopping || state.slot >= mode.lastResult || mode.firstResult === mode.lastResult;
    if (ended || !mode.scans) ADMOD0.EOCF = true;
    if (ended && !mode.repeats) {
      state.endsAt = null;
      ADMOD0.ADBF = false;
    } else {
      this.sample(ended ? mode.firstResult : state.slot + 1, tick);
    }
    return ended;
  }

  /** Starts a conversion: samples and holds the input's present voltage. */
  private sample(resultIndex: number, tick: number): void {
    const { state, mode, constants } = this;
    const { voltages } = this.services;
    const VREFH = voltages.get('VREFH');
    const VREFL = voltages.get('VREFL');
    const channel = mode.scans ? mode.channel - mode.lastResult + resultIndex : mode.channel;
    const steps = 2 ** constants.resolutionBits;
    const fraction = VREFH > VREFL ? (voltages.get(this.layout.signals[`AN${channel}`]) - VREFL) / (VREFH - VREFL) : 0;
    state.code = Math.min(Math.max(Math.round(steps * fraction), 0), steps - 1);
    state.slot = resultIndex;
    state.endsAt = tick + constants.conversionStates;
  }

  private schedule(): void {
    const { endsAt } = this.state;
    const flagsAlreadySet = this.mode.repeats && this.interrupts.INTAD.requested && this.regs.ADMOD0.EOCF;
    if (endsAt === null || flagsAlreadySet) this.end.cancel();
    else this.end.scheduleAt(endsAt);
  }
}
