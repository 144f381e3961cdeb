// The WAIT pin, which lengthens the bus cycles of an area in 1+N wait mode (TMP91C829 manual, section 3.7.2). The
// emulator makes all of an instruction's accesses at its start. So the CPU is held after the instruction, for as long
// as its first 1+N cycle would have waited. Bus cycles are watched only while the pin is low.
import type { ClockEvent, Signal } from '../../../generated/support/services.js';
import type { ChipSelectView, WaitState } from './chip-select-state.js';
import type { ChipSelectRules } from './chip-select-rules.js';

export class WaitPin {
  private readonly pin: Signal;
  private readonly step: ClockEvent;
  /**
   * Starts or stops watching bus cycles. This is an event so that it happens between instructions; otherwise the
   * interpreter and translated code would report different accesses.
   */
  private readonly watchChange: ClockEvent;
  private stopWatching: (() => void) | undefined = undefined;

  /** @param onChange Called when the pin changes, and when a stretched cycle begins or ends. */
  constructor(
    private readonly owner: ChipSelectView,
    private readonly rules: ChipSelectRules,
    private readonly onChange: () => void,
  ) {
    const { clocks } = owner.services;
    this.step = clocks.createEvent('waitStep', () => this.advance());
    this.watchChange = clocks.createEvent('waitReview', () => this.updateCycleWatch());
    this.pin = owner.signals.WAIT;
    this.pin.undriven = 1;
    this.pin.onRouted(() => this.update());
    this.pin.listen(() => {
      this.update();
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

  private get needsCycleWatch(): boolean {
    return this.low && this.owner.areas.some(({ usesWaitPin }) => usesWaitPin);
  }

  /** Call it when the pin or the areas have changed. */
  update(): void {
    const { clocks } = this.owner.services;
    const { state } = this;
    if (this.needsCycleWatch !== (this.stopWatching !== undefined)) this.watchChange.scheduleIn(0);
    if (state.phase !== 'stretching' || this.low) return;
    state.phase = 'ending';
    const { states, now } = clocks;
    this.step.scheduleAt(states.cycleOf(states.tickFrom(now) + Math.round(state.rest / states.period)));
  }

  /** Call it when the present instruction makes a bus cycle at this address. */
  onBusCycle(address: number): void {
    if (this.state.phase !== 'idle' || !this.low) return;
    const { memory, chip, clocks, cpu } = this.owner.services;
    const { usesWaitPin, waits } = this.owner.areaAt(address);
    if (!usesWaitPin || !cpu.running || !memory.isExternal(address)) return;
    this.state.phase = 'sampling';
    this.rules.checkHoldingPin(this.owner.layout.signals.WAIT);
    // WAIT is sampled before the last state of the bus cycle.
    this.step.scheduleAt(clocks.states.cycleOf(clocks.states.ticks + chip.cpu.timing.busCycle + waits - 1));
  }

  reset(): void {
    this.state.phase = 'idle';
    this.step.cancel();
    this.restore();
  }

  restore(): void {
    this.updateCpuHold();
    this.updateCycleWatch();
  }

  private advance(): void {
    const { state } = this;
    const { clocks } = this.owner.services;
    state.phase = state.phase === 'sampling' && this.low ? 'stretching' : 'idle';
    state.rest = state.phase === 'stretching' ? clocks.nextBoundary - clocks.now : 0;
    this.updateCpuHold();
    this.onChange();
  }

  private updateCpuHold(): void {
    const { services, layout } = this.owner;
    const { phase } = this.state;
    services.bus.holdCpu(layout.signals.WAIT, phase === 'stretching' || phase === 'ending');
  }

  private updateCycleWatch(): void {
    if (this.needsCycleWatch) {
      this.stopWatching ??= this.owner.services.bus.watchCycles((address) => this.onBusCycle(address));
    } else {
      this.stopWatching?.();
      this.stopWatching = undefined;
    }
  }
}
