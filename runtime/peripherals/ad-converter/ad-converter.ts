import { AdConverterStub } from '../../../generated/peripherals/ad-converter.js';
import type { FieldLayout, PeripheralLayout } from '../../../generated/support/chip-description.js';
import { insert } from '../../../generated/support/fields.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import type { StoredRegister } from '../../../generated/support/stored-register.js';
import { AdConverterRules } from './ad-converter-rules.js';
import type { ConverterState } from './ad-converter-state.js';
import { watchGear } from '../rules/clock-settings.js';

/** What the mode registers ask for. A write is stored before we hear of it, so catching up needs this copy. */
interface Mode {
  readonly channel: number;
  readonly scans: boolean;
  readonly repeats: boolean;
  /** A round of conversions fills these result registers, and then requests the interrupt. */
  readonly firstSlot: number;
  readonly lastSlot: number;
}

/** A pair of result registers. */
interface Slot {
  readonly low: StoredRegister<object>;
  readonly high: StoredRegister<object>;
  /** The fields of `low`: the result's last bits, and the flag that says that it is unread. */
  readonly bits: FieldLayout;
  readonly flag: FieldLayout;
}

const idle = (): ConverterState => ({ endsAt: null, code: 0, slot: 0, stopping: false, referenceSince: null });

/** While a repeat mode's flags are up, further conversions cost no events: they are made when somebody looks. */
export class AdConverter extends AdConverterStub {
  state = idle();
  private readonly slots = this.findSlots();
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
      // Rounds that ended while the flag was up are no new request.
      this.catchUp();
      this.schedule();
    });
    services.voltages.beforeChange(() => this.update());
    this.clock.onGated((running) => (running ? this.resume() : this.abort()));
  }

  override resetRegisters(): void {
    super.resetRegisters();
    this.state = idle();
  }

  override onReset(): void {
    this.end.cancel();
    this.onRestore();
  }

  override onRestore(): void {
    this.mode = this.selectedMode();
    this.trigger.enabled = this.regs.ADMOD1.ADTRGE;
  }

  migrateState(saved: object | undefined): object {
    return { ...idle(), ...saved };
  }

  override isBusy(): boolean {
    return this.end.pending && (!this.mode.repeats || this.interrupts.INTAD.canWake);
  }

  protected override onWriteADMOD0(): void {
    const starts = this.regs.ADMOD0.ADS;
    const repeated = this.mode.repeats;
    this.regs.ADMOD0.ADS = false;
    this.followMode();
    if (repeated !== this.mode.repeats) this.state.stopping = repeated;
    if (starts) this.start();
  }

  protected override onWriteADMOD1(_value: number, previous: number): void {
    this.followMode();
    this.rules.onControlWritten(previous);
  }

  protected override hooksFor(name: string): RegisterHooks {
    const register = this.regs[name as keyof typeof this.regs];
    const slot = this.slots.find(({ low, high }) => register === low || register === high);
    if (!slot) return super.hooksFor(name);
    return {
      peek: () => {
        this.update();
        return register.byte;
      },
      onRead: () => {
        slot.low.byte = insert(slot.low.byte, slot.flag, 0);
        this.regs.ADMOD0.EOCF = false;
        this.schedule();
      },
    };
  }

  private findSlots(): Slot[] {
    const { regs } = this;
    const pairs = [
      [regs.ADREG04L, regs.ADREG04H],
      [regs.ADREG15L, regs.ADREG15H],
      [regs.ADREG26L, regs.ADREG26H],
      [regs.ADREG37L, regs.ADREG37H],
    ];
    return pairs.map(([low, high], n) => {
      const { fields } = low.layout;
      return { low, high, bits: fields[`ADR${n}L`], flag: fields[`ADR${n}RF`] };
    });
  }

  private selectedMode(): Mode {
    const { SCAN: scans, REPEAT: repeats, ITM0 } = this.regs.ADMOD0;
    const channel = this.regs.ADMOD1.ADCH;
    // A fixed channel can be repeated into each result register in turn.
    const rotates = repeats && !scans && ITM0;
    const lastSlot = rotates ? this.slots.length - 1 : channel % this.slots.length;
    return { channel, scans, repeats, firstSlot: scans || rotates ? 0 : lastSlot, lastSlot };
  }

  private followMode(): void {
    this.update();
    this.onRestore();
    this.schedule();
  }

  private start(): void {
    const { ADMOD0 } = this.regs;
    this.rules.checkStart();
    this.state.stopping = false;
    ADMOD0.ADBF = true;
    ADMOD0.EOCF = false;
    this.sample(this.mode.firstSlot, this.clock.ticks);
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
    this.sample(this.mode.firstSlot, this.clock.ticks);
    this.schedule();
  }

  private update(): void {
    if (this.catchUp()) this.interrupts.INTAD.request();
    this.schedule();
  }

  /** Ends the conversions that are due, and tells whether a round has ended. */
  private catchUp(): boolean {
    const { state, mode } = this;
    const now = this.clock.ticks;
    const round = (mode.lastSlot - mode.firstSlot + 1) * this.constants.conversionStates;
    let ended = false;
    while (state.endsAt !== null && state.endsAt <= now) {
      if (!this.complete(state.endsAt)) continue;
      ended = true;
      // No voltage has changed since the last look, so all later rounds are alike, and only the last ones show.
      if (mode.repeats) state.endsAt += Math.max(0, Math.floor((now - state.endsAt) / round) - 1) * round;
    }
    return ended;
  }

  /** Stores the result, begins the next conversion if there is one, and tells whether a round has ended. */
  private complete(tick: number): boolean {
    const { state, mode } = this;
    const { ADMOD0 } = this.regs;
    const { low, high, bits, flag } = this.slots[state.slot];
    high.byte = state.code >> bits.width;
    low.byte = insert(insert(low.byte, bits, state.code), flag, 1);
    const ended = state.stopping || state.slot >= mode.lastSlot || mode.firstSlot === mode.lastSlot;
    if (ended || !mode.scans) ADMOD0.EOCF = true;
    if (ended && !mode.repeats) {
      state.endsAt = null;
      ADMOD0.ADBF = false;
    } else {
      this.sample(ended ? mode.firstSlot : state.slot + 1, tick);
    }
    return ended;
  }

  /** Begins a conversion, which holds the voltage that it finds. */
  private sample(slot: number, tick: number): void {
    const { state, mode, constants } = this;
    const { voltages } = this.services;
    const VREFH = voltages.get('VREFH');
    const VREFL = voltages.get('VREFL');
    const channel = mode.scans ? mode.channel - mode.lastSlot + slot : mode.channel;
    const steps = 2 ** constants.resolutionBits;
    const share = VREFH > VREFL ? (voltages.get(this.layout.signals[`AN${channel}`]) - VREFL) / (VREFH - VREFL) : 0;
    state.code = Math.min(Math.max(Math.round(steps * share), 0), steps - 1);
    state.slot = slot;
    state.endsAt = tick + constants.conversionStates;
  }

  private schedule(): void {
    const { endsAt } = this.state;
    const unnoticed = this.mode.repeats && this.interrupts.INTAD.requested && this.regs.ADMOD0.EOCF;
    if (endsAt === null || unnoticed) this.end.cancel();
    else this.end.scheduleAt(endsAt);
  }
}
