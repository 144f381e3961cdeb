import type { ClockEvent, Signal } from '../../../generated/support/services.js';
import type { Controller } from './chip-select-state.js';
import type { SettingCheck } from './chip-select-rules.js';
import type { WaitPin } from './wait-pin.js';

/** Hands the bus to another master between instructions. The CPU and micro DMA stand still; the peripherals go on. */
export class BusRelease {
  private readonly request: Signal;
  private readonly answer: ClockEvent;
  private busSignals: ReadonlySet<string> | undefined;

  constructor(
    private readonly owner: Controller,
    private readonly check: SettingCheck,
    private readonly waitPin: WaitPin,
  ) {
    const { clocks, standby } = owner.services;
    this.answer = clocks.createEvent('busAnswer', () => this.answerAtBoundary());
    this.request = owner.signals.BUSRQ;
    this.request.undriven = 1;
    this.request.onRouted(() => this.follow());
    this.request.listen(() => this.follow()).enabled = true;
    standby.onClockStart(() => this.follow());
  }

  get busy(): boolean {
    return this.answer.pending;
  }

  private get requested(): boolean {
    return this.request.routed && this.request.level === 0;
  }

  /** A low WAIT keeps the bus, whatever the wait modes are (manual p176). This is asked again when that ends. */
  private get canAnswer(): boolean {
    const { state, services } = this.owner;
    if (services.standby.stopsSystemClock) return false;
    return state.released || (state.wait.phase === 'idle' && !this.waitPin.low);
  }

  follow(): void {
    if (this.requested !== this.owner.state.released) this.answer.scheduleIn(0);
  }

  reset(): void {
    this.setReleased(false);
  }

  restore(): void {
    const { services, layout, state } = this.owner;
    services.bus.holdCpu(layout.signals.BUSRQ, state.released);
    if (state.released) this.busSignals ??= this.findBusSignals();
    if (this.busSignals) services.pins.setFloating(this.busSignals, state.released);
  }

  private answerAtBoundary(): void {
    const { now, nextBoundary } = this.owner.services.clocks;
    if (nextBoundary > now) this.answer.scheduleAt(nextBoundary);
    else if (this.canAnswer) this.setReleased(this.requested);
  }

  private setReleased(released: boolean): void {
    if (released === this.owner.state.released) return;
    this.owner.state.released = released;
    this.restore();
    this.owner.signals.BUSAK.set(released ? 0 : 1);
    if (released) this.check.pinHoldsCpu(this.owner.layout.signals.BUSRQ);
  }

  /** The chip selects, and the address, data and strobe lines, which belong to no peripheral. */
  private findBusSignals(): Set<string> {
    const { pins, peripherals } = this.owner.services.chip;
    const { layout } = this.owner;
    const others = peripherals.filter((other) => other !== layout);
    const kept = new Set([layout.signals.BUSAK, ...others.flatMap(({ signals }) => Object.values(signals))]);
    return new Set(
      pins.flatMap(({ functions }) => functions.map(({ signal }) => signal)).filter((name) => !kept.has(name)),
    );
  }
}
