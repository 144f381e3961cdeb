// A serial channel's clock: SIOCLK in the UART modes, and the baud rate generator's output in I/O interface mode. The
// shift registers schedule their events in its ticks, so a frame continues correctly when the source or rate changes.
import type { Clock, ClockEvent, Listener, Signal } from '../../../generated/support/services.js';
import { divisorOf } from './baud-rate.js';
import type { ChannelView, SerialClockState } from './channel-state.js';
import type { SerialRules } from './serial-rules.js';

/**
 * One tick of the serial clock takes `tap * steps / fractionSteps` ticks of `clock`, or one rising edge of `signal`.
 */
interface Source {
  readonly clock: Clock | undefined;
  readonly signal: Signal | undefined;
  /** The divisor of the selected prescaler output. */
  readonly tap: number;
  /** The baud rate generator's divisor, in units of 1 / `fractionSteps`. */
  readonly steps: number;
}

/** An event that is due at a tick of the serial clock, even if the clock's source changes before then. */
export class SerialEvent {
  constructor(
    private readonly clock: SerialClock,
    private readonly index: number,
  ) {}

  /** The tick at which the event is due. Null if it is not pending. */
  get due(): number | null {
    return this.clock.state.due[this.index];
  }

  get pending(): boolean {
    return this.due !== null;
  }

  scheduleAt(tick: number): void {
    this.clock.state.due[this.index] = tick;
    this.clock.reschedule();
  }

  cancel(): void {
    if (!this.pending) return;
    this.clock.state.due[this.index] = null;
    this.clock.reschedule();
  }
}

export class SerialClock {
  private readonly system: Clock;
  private readonly prescaler: Clock;
  private readonly handlers: (() => void)[] = [];
  /**
   * Only the channel's earliest event is in the machine's queue, as `onSystem` or `onPrescaler`. The queue stays short.
   */
  private readonly onSystem: ClockEvent;
  private readonly onPrescaler: ClockEvent;
  private readonly onTimer: Listener;
  private readonly onPin: Listener;
  private source: Source = { clock: undefined, signal: undefined, tap: 1, steps: 1 };
  /** The present tick while handlers run, so that they need not compute it. Otherwise null. */
  private firingAt: number | null = null;

  constructor(
    private readonly channel: ChannelView,
    rules: SerialRules,
  ) {
    const { services, signals } = channel;
    this.system = services.clock('system');
    this.prescaler = services.clock('prescaler');
    this.onSystem = this.system.createEvent('system', () => this.fire());
    this.onPrescaler = this.prescaler.createEvent('prescaler', () => this.fire());
    this.onTimer = signals.TA0TRG.listen((level) => level && this.countEdge());
    this.onPin = signals.SCLKn.listen((level) => {
      if (this.awake) rules.checkClockEdge();
      if (level === 1) this.countEdge();
    });
  }

  get state(): SerialClockState {
    return this.channel.state.clock;
  }

  get ticks(): number {
    const { clock, tap, steps } = this.source;
    if (!clock) return this.state.count;
    if (this.firingAt !== null) return this.firingAt;
    const { count, since } = this.state;
    const taps = Math.floor((clock.ticks - since) / tap);
    return count + Math.floor((taps * this.channel.constants.fractionSteps) / steps);
  }

  /** Ticks per second. It is 0 if a signal is the source. */
  get hertz(): number {
    const { clock, tap, steps } = this.source;
    const { services, constants } = this.channel;
    return clock ? (services.clocks.hertz * constants.fractionSteps) / (clock.period * tap * steps) : 0;
  }

  /** False while standby stops the channel. */
  get awake(): boolean {
    return this.system.running;
  }

  /** Whether the clock ticks without any input from outside the chip. */
  get running(): boolean {
    const { clock, signal } = this.source;
    return clock ? clock.running : this.awake && signal === this.channel.signals.TA0TRG;
  }

  /** Events that are due at the same tick fire in the order of their creation. */
  createEvent(handler: () => void): SerialEvent {
    this.state.due.push(null);
    return new SerialEvent(this, this.handlers.push(handler) - 1);
  }

  /** Selects the source and rate from the registers. Pending events keep their ticks, and the count continues. */
  configure(): void {
    const old = this.source;
    const source = this.selectedSource();
    const { clock, signal, tap, steps } = source;
    if (clock === old.clock && signal === old.signal && tap === old.tap && steps === old.steps) return;
    this.start(source, this.ticks);
  }

  /** Restarts the count at 0. Cancel all events first. */
  reset(): void {
    this.start(this.selectedSource(), 0);
  }

  restore(): void {
    this.source = this.selectedSource();
    this.listenForEdges(this.earliest() !== Infinity);
  }

  /** Schedules the earliest event with the source. Call it when an event's tick has changed. */
  reschedule(): void {
    // `fire` does it once, after all its handlers.
    if (this.firingAt !== null) return;
    const { clock } = this.source;
    const tick = this.earliest();
    if (!clock) return this.listenForEdges(tick !== Infinity);
    const event = clock === this.system ? this.onSystem : this.onPrescaler;
    if (tick === Infinity) event.cancel();
    else event.scheduleAt(this.sourceTickOf(tick));
  }

  /** The oscillator cycle at which a tick falls. Infinity if it can come only after some event or register access. */
  cycleOf(tick: number): number {
    const { clock } = this.source;
    return clock?.running ? clock.cycleOf(this.sourceTickOf(tick)) : Infinity;
  }

  private sourceTickOf(tick: number): number {
    const { count, since } = this.state;
    const { tap, steps } = this.source;
    return since + tap * Math.ceil(((tick - count) * steps) / this.channel.constants.fractionSteps);
  }

  private start(source: Source, count: number): void {
    this.source = source;
    this.state.count = count;
    this.state.since = source.clock?.ticks ?? 0;
    this.onSystem.cancel();
    this.onPrescaler.cancel();
    this.listenForEdges(false);
    this.reschedule();
  }

  private selectedSource(): Source {
    const { regs, signals, constants, isUart } = this.channel;
    const none = { clock: undefined, signal: undefined, tap: 1, steps: constants.fractionSteps };
    switch (isUart ? regs.SCnMOD0.SC : 'BAUD') {
      case 'TIMER':
        return { ...none, signal: signals.TA0TRG };
      case 'PIN':
        return { ...none, signal: signals.SCLKn };
      case 'SYSTEM':
        return { ...none, clock: this.system };
      case 'BAUD': {
        const tap = regs.BRnCR.quantityOf('BRnCK');
        return tap ? { ...none, clock: this.prescaler, tap, steps: divisorOf(this.channel) } : none;
      }
    }
  }

  private earliest(): number {
    const { due } = this.state;
    let earliest = Infinity;
    for (let index = 0; index < due.length; index++) {
      const tick = due[index];
      if (tick !== null && tick < earliest) earliest = tick;
    }
    return earliest;
  }

  /** Edges are counted only while an event is pending, so that an idle channel causes no events in the timer. */
  private listenForEdges(needed: boolean): void {
    const { TA0TRG, SCLKn } = this.channel.signals;
    this.onTimer.enabled = needed && this.source.signal === TA0TRG;
    this.onPin.enabled = needed && this.source.signal === SCLKn;
  }

  private countEdge(): void {
    if (this.awake && ++this.state.count >= this.earliest()) this.fire();
  }

  private fire(): void {
    const { handlers, ticks } = this;
    const { due } = this.state;
    this.firingAt = ticks;
    try {
      for (let index = 0; index < handlers.length; index++) {
        const tick = due[index];
        if (tick === null || tick > ticks) continue;
        due[index] = null;
        handlers[index]();
      }
    } finally {
      // A handler may call the host's listeners, and one of them may throw.
      this.firingAt = null;
      this.reschedule();
    }
  }
}
