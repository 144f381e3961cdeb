import type { ClockEvent, Signal } from '../../../generated/support/services.js';
import type { Controller, WaitState } from './chip-select-state.js';
import type { SettingCheck } from './chip-select-rules.js';

/**
 * Stretches 1+N cycles. An instruction's accesses all happen as it starts, so the CPU is held after it instead, for as
 * long as its first such cycle would have waited. Nothing looks at accesses while the pin is high.
 */
export class WaitPin {
  private readonly pin: Signal;
  private readonly step: ClockEvent;
  /** The observer comes and goes only between instructions, or the two engines would tell it different things. */
  private readonly review: ClockEvent;
  private stopObserving: (() => void) | undefined;

  /** @param onChange Called when the pin changes, and when a stretched cycle begins or ends. */
  constructor(
    private readonly owner: Controller,
    private readonly check: SettingCheck,
    private readonly onChange: () => void,
  ) {
    const { clocks } = owner.services;
    this.step = clocks.createEvent('waitStep', () => this.advance());
    this.review = clocks.createEvent('waitReview', () => this.observeIfNeeded());
    this.pin = owner.signals.WAIT;
    this.pin.undriven = 1;
    this.pin.onRouted(() => this.follow());
    this.pin.listen(() => {
      this.follow();
      onChange();
    }).enabled = true;
  }

  get busy(): boolean {
    return this.step.pending;
  }

  get low(): boolean {
    return this.pin.routed && this.pin.level === 0;
  }

  private get state(): WaitState {
    return this.owner.state.wait;
  }

  private get needsObserver(): boolean {
    return this.low && this.owner.areas.some(({ stretches }) => stretches);
  }

  /** Call it when the pin or the areas have changed. */
  follow(): void {
    const { clocks } = this.owner.services;
    const { state } = this;
    if (this.needsObserver !== (this.stopObserving !== undefined)) this.review.scheduleIn(0);
    if (state.phase !== 'stretching' || this.low) return;
    state.phase = 'ending';
    this.step.scheduleAt(clocks.states.cycleOf(clocks.states.tickFrom(clocks.now)) + state.rest);
  }

  /** The present instruction makes a bus cycle at this address. */
  noteCycle(address: number): void {
    if (this.state.phase !== 'idle' || !this.low) return;
    const { memory, chip, clocks, cpu } = this.owner.services;
    const { stretches, waits } = this.owner.areaAt(address);
    if (!stretches || !cpu.running || !memory.isExternal(address)) return;
    this.state.phase = 'sampling';
    this.check.pinHoldsCpu(this.owner.layout.signals.WAIT);
    // The pin is sampled before the cycle's last state.
    this.step.scheduleIn((chip.cpu.timing.busCycle + waits - 1) * clocks.states.period);
  }

  reset(): void {
    this.state.phase = 'idle';
    this.step.cancel();
    this.restore();
  }

  restore(): void {
    this.hold();
    this.observeIfNeeded();
  }

  private advance(): void {
    const { state } = this;
    const { clocks } = this.owner.services;
    state.phase = state.phase === 'sampling' && this.low ? 'stretching' : 'idle';
    state.rest = state.phase === 'stretching' ? clocks.nextBoundary - clocks.now : 0;
    this.hold();
    this.onChange();
  }

  private hold(): void {
    const { services, layout } = this.owner;
    const { phase } = this.state;
    services.bus.holdCpu(layout.signals.WAIT, phase === 'stretching' || phase === 'ending');
  }

  private observeIfNeeded(): void {
    if (this.needsObserver)
      this.stopObserving ??= this.owner.services.bus.watchCycles((address) => this.noteCycle(address));
    else {
      this.stopObserving?.();
      this.stopObserving = undefined;
    }
  }
}
