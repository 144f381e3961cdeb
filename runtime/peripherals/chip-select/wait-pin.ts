import type { Alarm } from '../../machine/clocks/scheduler.js';
import type { Observer } from '../../machine/sequencer.js';
import type { System } from '../../machine/system.js';
import type { Wire } from '../../machine/pins/wire.js';
import type { ChipSelect } from './chip-select.js';

export interface WaitState {
  phase: 'idle' | 'sampling' | 'stretching' | 'ending';
  /** Oscillator cycles that the stretched instruction had left when WAIT was sampled. */
  rest: number;
}

/**
 * Stretches 1+N cycles. An instruction's accesses all happen as it starts, so the CPU is held after it instead, for as
 * long as its first such cycle would have waited. Nothing looks at accesses while the pin is high.
 */
export class WaitPin {
  private readonly pin: Wire;
  private readonly step: Alarm;
  /** The observer comes and goes only between instructions, or the two engines would tell it different things. */
  private readonly review: Alarm;
  private stopObserving: (() => void) | undefined;

  private readonly observer: Observer = {
    isHardware: true,
    afterInstruction: ({ address }) => {
      // A repeat is fetched once, and charged for that with its last item.
      if (this.system.engine.interpreter.flow !== 'repeat') this.noteCycle(address);
    },
    onAccess: (_kind, address, size) => {
      this.noteCycle(address);
      this.noteCycle(address + size - 1);
    },
  };

  constructor(
    private readonly owner: ChipSelect,
    private readonly system: System,
  ) {
    const { name, signals } = owner.layout;
    this.step = system.scheduler.createAlarm(`${name}.waitStep`, () => this.advance());
    this.review = system.scheduler.createAlarm(`${name}.waitReview`, () => this.observeIfNeeded());
    this.pin = system.wire(signals.WAIT);
    this.pin.undriven = 1;
    this.pin.onRouted = () => this.follow();
    this.pin.listen(() => {
      this.follow();
      owner.busRelease.follow();
    }).enabled = true;
  }

  get busy(): boolean {
    return this.step.cycle !== Infinity;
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
    const { scheduler, clocks } = this.system;
    const { state } = this;
    if (this.needsObserver !== (this.stopObserving !== undefined)) scheduler.set(this.review, scheduler.now);
    if (state.phase !== 'stretching' || this.low) return;
    state.phase = 'ending';
    scheduler.set(this.step, clocks.states.cycleOf(clocks.states.tickFrom(scheduler.now)) + state.rest);
  }

  /** The present instruction makes a bus cycle at this address. */
  noteCycle(address: number): void {
    if (this.state.phase !== 'idle' || !this.low) return;
    const { addressMap, chip, clocks, scheduler, sequencer } = this.system;
    const { stretches, waits } = this.owner.areaAt(address);
    if (!stretches || !sequencer.running || !addressMap.isExternal(address)) return;
    this.state.phase = 'sampling';
    this.owner.check.pinHoldsCpu(this.pin.name);
    // The pin is sampled before the cycle's last state.
    scheduler.set(this.step, scheduler.now + (chip.cpu.timing.busCycle + waits - 1) * clocks.states.period);
  }

  reset(): void {
    this.state.phase = 'idle';
    this.system.scheduler.set(this.step, Infinity);
    this.restore();
  }

  restore(): void {
    this.hold();
    this.observeIfNeeded();
  }

  private advance(): void {
    const { state } = this;
    const { scheduler } = this.system;
    state.phase = state.phase === 'sampling' && this.low ? 'stretching' : 'idle';
    state.rest = state.phase === 'stretching' ? scheduler.goal - scheduler.now : 0;
    this.hold();
    this.owner.busRelease.follow();
  }

  private hold(): void {
    const { holds } = this.system.sequencer;
    if (this.state.phase === 'stretching' || this.state.phase === 'ending') holds.add(this.pin.name);
    else holds.delete(this.pin.name);
  }

  private observeIfNeeded(): void {
    if (this.needsObserver) this.stopObserving ??= this.system.sequencer.observe(this.observer);
    else {
      this.stopObserving?.();
      this.stopObserving = undefined;
    }
  }
}
