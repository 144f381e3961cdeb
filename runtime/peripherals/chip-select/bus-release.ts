// Bus release: BUSRQ asks for the bus, and BUSAK grants it to an external master (TMP91C829 manual, p47, p48 and p176).
// The bus changes hands between instructions. While it is released, the CPU and micro DMA stop and the peripherals run.
import type { ClockEvent, Signal } from '../../../generated/support/services.js';
import type { ChipSelectView } from './chip-select-state.js';
import type { ChipSelectRules } from './chip-select-rules.js';
import type { WaitPin } from './wait-pin.js';

export class BusRelease {
  private readonly request: Signal;
  private readonly acknowledge: ClockEvent;
  private busSignals: ReadonlySet<string> | undefined = undefined;

  constructor(
    private readonly owner: ChipSelectView,
    private readonly rules: ChipSelectRules,
    private readonly waitPin: WaitPin,
  ) {
    const { clocks, standby } = owner.services;
    this.acknowledge = clocks.createEvent('busAnswer', () => this.acknowledgeAtBoundary());
    this.request = owner.signals.BUSRQ;
    this.request.undriven = 1;
    this.request.onRouted(() => this.update());
    this.request.listen(() => this.update()).enabled = true;
    standby.onClockStart(() => this.update());
  }

  get busy(): boolean {
    return this.acknowledge.pending;
  }

  private get requested(): boolean {
    return this.request.routed && this.request.level === 0;
  }

  /**
   * While WAIT is low the chip keeps the bus, in any wait mode (TMP91C829 manual, p176). The controller calls `update`
   * again when the wait ends.
   */
  private get canAcknowledge(): boolean {
    const { state, services } = this.owner;
    if (services.standby.stopsSystemClock) return false;
    return state.released || (state.wait.phase === 'idle' && !this.waitPin.low);
  }

  /** Schedules a change of BUSAK if it does not match BUSRQ. */
  update(): void {
    if (this.requested !== this.owner.state.released) this.acknowledge.scheduleIn(0);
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

  private acknowledgeAtBoundary(): void {
    const { now, nextBoundary } = this.owner.services.clocks;
    if (nextBoundary > now) this.acknowledge.scheduleAt(nextBoundary);
    else if (this.canAcknowledge) this.setReleased(this.requested);
  }

  private setReleased(released: boolean): void {
    if (released === this.owner.state.released) return;
    this.owner.state.released = released;
    this.restore();
    this.owner.signals.BUSAK.set(released ? 0 : 1);
    if (released) this.rules.checkHoldingPin(this.owner.layout.signals.BUSRQ);
  }

  /**
   * The signals that float during a bus release: the chip selects, and the address, data and strobe lines. These are
   * all the signals of pins, except BUSAK and the signals of other peripherals.
   */
  private findBusSignals(): Set<string> {
    const { pins, peripherals } = this.owner.services.chip;
    const { layout } = this.owner;
    const others = peripherals.filter((other) => other !== layout);
    const stillDriven = new Set([layout.signals.BUSAK, ...others.flatMap(({ signals }) => Object.values(signals))]);
    return new Set(
      pins.flatMap(({ functions }) => functions.map(({ signal }) => signal)).filter((name) => !stillDriven.has(name)),
    );
  }
}
