import type { Alarm } from '../../machine/clocks/scheduler.js';
import type { System } from '../../machine/system.js';
import type { Wire } from '../../machine/pins/wire.js';
import type { ChipSelect } from './chip-select.js';

/** Hands the bus to another master between instructions. The CPU and micro DMA stand still; the peripherals go on. */
export class BusRelease {
  private readonly request: Wire;
  private readonly answer: Alarm;
  private busSignals: ReadonlySet<string> | undefined;

  constructor(
    private readonly owner: ChipSelect,
    private readonly system: System,
  ) {
    const { name, signals } = owner.layout;
    this.answer = system.scheduler.createAlarm(`${name}.busAnswer`, () => this.answerAtBoundary());
    this.request = system.wire(signals.BUSRQ);
    this.request.undriven = 1;
    this.request.onRouted = () => this.follow();
    this.request.listen(() => this.follow()).enabled = true;
    system.standby.onClockStart.push(() => this.follow());
  }

  get busy(): boolean {
    return this.answer.cycle !== Infinity;
  }

  private get requested(): boolean {
    return this.request.routed && this.request.level === 0;
  }

  /** A low WAIT keeps the bus, whatever the wait modes are (manual p176). This is asked again when that ends. */
  private get canAnswer(): boolean {
    const { state, waitPin } = this.owner;
    if (this.system.standby.stopsSystemClock) return false;
    return state.released || (state.wait.phase === 'idle' && !waitPin.low);
  }

  follow(): void {
    const { scheduler } = this.system;
    if (this.requested !== this.owner.state.released) scheduler.set(this.answer, scheduler.now);
  }

  reset(): void {
    this.setReleased(false);
  }

  restore(): void {
    const { sequencer, pads } = this.system;
    const { released } = this.owner.state;
    if (released) sequencer.holds.add(this.request.name);
    else sequencer.holds.delete(this.request.name);
    pads.floatingSignals = released ? (this.busSignals ??= this.findBusSignals()) : undefined;
  }

  private answerAtBoundary(): void {
    const { scheduler } = this.system;
    if (scheduler.goal > scheduler.now) scheduler.set(this.answer, scheduler.goal);
    else if (this.canAnswer) this.setReleased(this.requested);
  }

  private setReleased(released: boolean): void {
    if (released === this.owner.state.released) return;
    this.owner.state.released = released;
    this.restore();
    this.system.pads.update();
    this.owner.signals.BUSAK.set(released ? 0 : 1);
    if (released) this.owner.check.pinHoldsCpu(this.request.name);
  }

  /** The chip selects, and the address, data and strobe lines, which belong to no peripheral. */
  private findBusSignals(): Set<string> {
    const { pins, peripherals } = this.system.chip;
    const { layout } = this.owner;
    const others = peripherals.filter((other) => other !== layout);
    const kept = new Set([layout.signals.BUSAK, ...others.flatMap(({ signals }) => Object.values(signals))]);
    return new Set(
      pins.flatMap(({ functions }) => functions.map(({ signal }) => signal)).filter((name) => !kept.has(name)),
    );
  }
}
