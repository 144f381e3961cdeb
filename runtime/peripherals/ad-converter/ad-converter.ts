// The AD converter (TMP91C829 manual, section 3.11). A conversion samples its voltage at the start, and stores the
// result at the end. Conversions are computed when a result is read, or a flag, a setting or a voltage changes. An event
// is needed only to set a flag on time, so a repeat mode has none while INTAD's flag stays set and nothing polls EOCF.
import { AdConverterStub } from '../../../generated/peripherals/ad-converter.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import { storageOf } from '../../../generated/support/fields.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import { watchGear } from '../rules/clock-settings.js';
import { AdConverterRules } from './ad-converter-rules.js';
import type { ConverterState } from './ad-converter-state.js';
import { Quantiser } from './quantiser.js';
import { resultRegistersOf } from './result-registers.js';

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

const initialState = (): ConverterState => ({ endsAt: null, code: 0, slot: 0, stopping: false, referenceSince: null });

export class AdConverter extends AdConverterStub {
  state = initialState();
  private readonly results = resultRegistersOf(this);
  private readonly quantiser = new Quantiser(this);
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
    services.voltages.beforeChange(() => {
      this.update();
      this.quantiser.invalidate();
    });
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
    this.quantiser.invalidate();
    this.readMode();
  }

  migrateState(saved: object | undefined): object {
    return { ...initialState(), ...saved };
  }

  override isBusy(): boolean {
    return this.end.pending && (!this.mode.repeats || this.interrupts.INTAD.canWake);
  }

  /** Firmware may go on polling EOCF, so an event must set it from now on. */
  protected override peekADMOD0(stored: number): number {
    if (this.end.pending || this.regs.ADMOD0.EOCF || this.state.endsAt === null) return stored;
    this.update(true);
    return this.regs.ADMOD0.byte;
  }

  protected override onWriteADMOD0(_value: number, previous: number): void {
    const { ADMOD0 } = this.regs;
    const starts = ADMOD0.ADS;
    const repeated = this.mode.repeats;
    ADMOD0.ADS = false;
    if (this.isDue || ADMOD0.byte !== previous) this.applyModeChange();
    if (repeated !== this.mode.repeats) this.state.stopping = repeated;
    if (starts) this.start();
    else this.schedule();
  }

  protected override onWriteADMOD1(_value: number, previous: number): void {
    this.applyModeChange();
    this.schedule();
    this.rules.onControlWritten(previous);
  }

  protected override hooksFor(name: string): RegisterHooks {
    if (name === 'ADMOD0') return { ...super.hooksFor(name), steady: true };
    const { registers } = this.services;
    const index = storageOf(this.layout.registers[name]);
    const result = this.results.find(({ low, high }) => index === low || index === high);
    if (!result) return super.hooksFor(name);
    return {
      peek: () => {
        if (this.isDue) this.update();
        return registers[index];
      },
      onRead: () => {
        result.markRead();
        this.regs.ADMOD0.EOCF = false;
      },
    };
  }

  /** Whether a conversion has ended whose result has not been stored yet. */
  private get isDue(): boolean {
    const { endsAt } = this.state;
    return endsAt !== null && endsAt <= this.clock.ticks;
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
    if (this.catchUp()) this.interrupts.INTAD.request();
    this.readMode();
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

  private update(isPolled?: boolean): void {
    if (this.catchUp()) this.interrupts.INTAD.request();
    this.schedule(isPolled);
  }

  /** Completes the conversions that are due. Returns whether a sequence has ended. */
  private catchUp(): boolean {
    const { state, mode } = this;
    const { conversionStates } = this.constants;
    const now = this.clock.ticks;
    let ended = false;
    while (state.endsAt !== null && state.endsAt <= now) {
      if (!this.complete(state.endsAt)) continue;
      ended = true;
      if (!mode.repeats || state.endsAt > now) continue;
      // No voltage has changed since the last update, so all further sequences give the same results. Skip to the last
      // whole sequence.
      const sequenceTicks = (mode.lastResult - mode.firstResult + 1) * conversionStates;
      const sequences = Math.floor((now - state.endsAt + conversionStates) / sequenceTicks);
      if (sequences > 1) state.endsAt += (sequences - 1) * sequenceTicks;
    }
    return ended;
  }

  /** Stores the result, and starts the next conversion if there is one. Returns whether a sequence has ended. */
  private complete(tick: number): boolean {
    const { state, mode } = this;
    const { ADMOD0 } = this.regs;
    this.results[state.slot].store(state.code);
    const ended = this.conversionsLeft === 0;
    if (ended || !mode.scans) ADMOD0.EOCF = true;
    if (ended && !mode.repeats) {
      state.endsAt = null;
      ADMOD0.ADBF = false;
    } else {
      this.sample(ended ? mode.firstResult : state.slot + 1, tick);
    }
    return ended;
  }

  /** The number of conversions that follow the present one in its sequence. */
  private get conversionsLeft(): number {
    const { stopping, slot } = this.state;
    const { firstResult, lastResult } = this.mode;
    return stopping || slot >= lastResult || firstResult === lastResult ? 0 : lastResult - slot;
  }

  /** Starts a conversion: samples and holds the input's present voltage. */
  private sample(resultIndex: number, tick: number): void {
    const { state, mode } = this;
    state.code = this.quantiser.codeOf(mode.scans ? mode.channel - mode.lastResult + resultIndex : mode.channel);
    state.slot = resultIndex;
    state.endsAt = tick + this.constants.conversionStates;
  }

  /**
   * Schedules the event for the next conversion that sets EOCF, unless nothing would notice that conversion.
   * @param isPolled Whether firmware may be polling EOCF. An event that is pending may be there for that reason.
   */
  private schedule(isPolled = this.end.pending): void {
    const { endsAt } = this.state;
    const { repeats, scans } = this.mode;
    const setsFlag = !repeats || !this.interrupts.INTAD.requested || (isPolled && !this.regs.ADMOD0.EOCF);
    if (endsAt === null || !setsFlag) this.end.cancel();
    else this.end.scheduleAt(scans ? endsAt + this.conversionsLeft * this.constants.conversionStates : endsAt);
  }
}
