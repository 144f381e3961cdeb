// The counting logic that the 8-bit and the 16-bit timer share. A timer never ticks. It has an event only for a match
// that sets a request flag or changes a watched output. All other matches are counted together, when the timer's state
// is next needed.
import type {
  Clock,
  ClockEvent,
  InterruptLine,
  PeripheralServices,
  Signal,
} from '../../../generated/support/services.js';
import type { Comparator, Stage } from './comparator.js';
import type { CompareValue } from './counter.js';
import { TimerConfigs, type Configurable, type TimerConfig } from './timer-config.js';
import type { TimerState } from './timer-state.js';

/** A timer, as its core sees it. */
interface Timer extends Configurable {
  readonly state: TimerState;
  readonly services: PeripheralServices;
  readonly interrupts: Readonly<Record<string, InterruptLine>>;
  /** The value for `TimerCore.buffer`. */
  readonly bufferValue: number;
  /** The value for `TimerCore.period`. */
  readonly periodValue: number;
}

/** What a timer does at each event, once it is known to return to the same count after every `period`. */
interface PeriodicSchedule {
  /** The time between events, in ticks of the prescaler's source. */
  readonly period: number;
  readonly request: InterruptLine | undefined;
  readonly inverts: number;
  readonly pulse: Signal | undefined;
}

const NO_CONFIG: TimerConfig = { settings: -1, onPrescaler: [], onPin: undefined, comparators: [] };

const canWake = ({ requests }: Comparator): boolean => requests !== undefined && requests.canWake;

const invertsOutput = (comparator: Comparator): boolean => comparator.inverts !== 0;

const needsEvent = (comparator: Comparator): boolean => comparator.needsEvent;

export class TimerCore {
  readonly clock: Clock;
  /** The value in effect of the first timer register. */
  readonly compare: CompareValue = { value: 0 };
  /** The double buffer of the first timer register. */
  readonly buffer: CompareValue = { value: 0 };
  /** The value in effect of the second timer register. */
  readonly period: CompareValue = { value: 0 };
  private readonly event: ClockEvent;
  private configs: TimerConfigs;
  private config: TimerConfig = NO_CONFIG;
  /**
   * The state object for which `config` was chosen. A restore replaces that object, and another peripheral may read one
   * of this timer's outputs before this timer's `onRestore` has run.
   */
  private configuredFor: TimerState | undefined = undefined;
  /** Whether any comparator has `matched`. */
  private hasMatched = false;
  /** The fast path for a periodic timer: its events repeat this schedule with no arithmetic. Counting discards it. */
  private periodic: PeriodicSchedule | undefined = undefined;

  /**
   * @param outputs The flip-flops' signals, in the order of their bits in `flipFlops`.
   * @param trigger The signal on which matches put out pulses, if the timer has one.
   */
  constructor(
    private readonly timer: Timer,
    private readonly outputs: readonly Signal[],
    trigger?: Signal,
  ) {
    this.configs = new TimerConfigs(timer);
    this.clock = timer.services.clock('prescaler');
    this.event = this.clock.createEvent('match', () => this.onMatch());
    for (const line of Object.values(timer.interrupts)) line.onCleared(() => this.onCleared(line));
    const source = {
      refresh: () => this.refresh(),
      watchedChanged: () => this.update(),
      nextChange: () => this.nextChange(),
    };
    for (const signal of [...outputs, trigger]) signal?.drivenBy(source);
  }

  /** Brings the state up to the present. In a write hook, this still uses the settings from before the write. */
  catchUp(): void {
    this.countToNow();
    if (this.hasMatched) this.applyMatches();
  }

  /** Continues with the settings that are now in the registers and the state. Call `catchUp` before changing the state. */
  reconfigure(): void {
    this.configure();
    this.applyMatches();
  }

  /** Counts one edge of the external clock. */
  countEdge(): void {
    this.catchUp();
    if (!this.config.onPin || !this.clock.running) return;
    this.count(this.config.onPin, 1);
    if (this.hasMatched) this.applyMatches();
  }

  invert(flipFlops: number): void {
    if (flipFlops === 0) return;
    this.timer.state.flipFlops ^= flipFlops;
    this.drive();
  }

  /** Whether a future match will end the present HALT. */
  isBusy(): boolean {
    if (!this.event.pending || !this.clock.running) return false;
    return this.periodic?.request?.canWake === true || this.tickOfFirst(canWake) < Infinity;
  }

  private onMatch(): void {
    const { periodic } = this;
    if (!periodic || periodic.request?.requested) return this.matchAndDetectPeriod();
    const { period, request, inverts, pulse } = periodic;
    const { state } = this.timer;
    state.countedTo += period;
    state.flipFlops ^= inverts;
    request?.request();
    this.event.scheduleAt(state.countedTo + period);
    if (inverts !== 0 || pulse) this.drive(pulse);
  }

  /** The slow path for a match. It also sets `periodic` if every following event will be the same as this one. */
  private matchAndDetectPeriod(): void {
    const { state } = this.timer;
    const { count, compare, flipFlops, countedTo } = state;
    this.countToNow();
    if (state.count === count && state.compare === compare && !this.awaitsService) {
      this.periodic = this.periodicSchedule(state.countedTo - countedTo, state.flipFlops ^ flipFlops);
    }
    this.applyMatches(true);
  }

  /** A schedule that repeats the matches which have just been counted, if `PeriodicSchedule` can describe them. */
  private periodicSchedule(period: number, inverts: number): PeriodicSchedule | undefined {
    const { onPrescaler, comparators } = this.config;
    for (const { divisor } of onPrescaler) if (!Number.isInteger(period / divisor)) return undefined;
    let request: InterruptLine | undefined;
    let pulse: Signal | undefined;
    for (const { matched, requestArmed, requests, pulseArmed, pulses } of comparators) {
      if (matched && requestArmed && request) return undefined;
      if (matched && requestArmed) request = requests;
      if (matched && pulseArmed) pulse = pulses;
    }
    return { period, request, inverts, pulse };
  }

  /** Whether a comparator is armed on the assumption that its request flag, which is set, will be cleared in time. */
  private get awaitsService(): boolean {
    const { comparators } = this.config;
    for (let index = 0; index < comparators.length; index++) {
      if (comparators[index].requestArmed && comparators[index].requests?.requested) return true;
    }
    return false;
  }

  private onCleared(line: InterruptLine): void {
    if (this.periodic?.request === line) return;
    const { comparators } = this.config;
    for (let index = 0; index < comparators.length; index++) {
      if (comparators[index].requests === line && !comparators[index].requestArmed) return this.update();
    }
  }

  /** Sets the outputs' present levels. A snapshot calls it too, and must hold no event that rests on an assumption. */
  private refresh(): void {
    this.countToNow();
    if (this.hasMatched || this.awaitsService) this.applyMatches();
    else this.drive();
  }

  private nextChange(): number {
    return this.clock.running ? this.clock.cycleOf(this.tickOfFirst(invertsOutput)) : Infinity;
  }

  private update(): void {
    this.countToNow();
    this.applyMatches();
  }

  private configure(): void {
    const { timer } = this;
    const { settings, state } = timer;
    this.compare.value = state.compare;
    this.buffer.value = timer.bufferValue;
    this.period.value = timer.periodValue;
    if (settings !== this.config.settings) this.config = this.configs.get(settings);
  }

  /** After a reset or a restore, no comparator may stay armed from before. */
  private adoptState(): void {
    this.configs = new TimerConfigs(this.timer);
    this.config = NO_CONFIG;
    this.configuredFor = this.timer.state;
    this.configure();
  }

  private countToNow(): void {
    const { state } = this.timer;
    if (this.configuredFor !== state) this.adoptState();
    const now = this.clock.ticks;
    const before = state.countedTo - state.prescalerStart;
    const after = now - state.prescalerStart;
    state.countedTo = now;
    this.periodic = undefined;
    const { onPrescaler } = this.config;
    for (let index = 0; index < onPrescaler.length; index++) {
      const { stage, divisor } = onPrescaler[index];
      const ticks = Math.floor(after / divisor) - Math.floor(before / divisor);
      if (ticks > 0) this.count(stage, ticks);
    }
  }

  private count({ counter, comparators }: Stage, ticks: number): void {
    const { state } = this.timer;
    const { count } = state;
    for (let index = 0; index < comparators.length; index++) {
      const comparator = comparators[index];
      const matches = comparator.advance(count, ticks);
      if (matches === 0) continue;
      if (comparator.needsEvent) this.hasMatched = comparator.matched = true;
      if (matches & 1) state.flipFlops ^= comparator.inverts;
      if (comparator.clocks) this.count(comparator.clocks, matches);
    }
    state.compare = this.compare.value;
    state.count = counter.after(state.count, ticks);
  }

  /**
   * Makes the requests and pulses of the matches that were counted, schedules the next event, and drives the outputs.
   * @param expectsService Whether to assume that a request flag which is set now will be cleared before the next match.
   */
  private applyMatches(expectsService = false): void {
    const { outputs } = this;
    const { comparators } = this.config;
    let watchedFlipFlops = 0;
    for (let bit = 0; bit < outputs.length; bit++) if (outputs[bit].watched) watchedFlipFlops |= 1 << bit;
    let pulse: Signal | undefined;
    for (let index = 0; index < comparators.length; index++) {
      const comparator = comparators[index];
      const { matched, requests, pulses, inverts } = comparator;
      const wasClear = requests !== undefined && !requests.requested;
      const raises = matched && comparator.requestArmed;
      if (raises) requests?.request();
      if (matched && comparator.pulseArmed) pulse = pulses;
      comparator.matched = false;
      comparator.requestArmed = wasClear && (expectsService || !raises);
      comparator.pulseArmed = pulses !== undefined && pulses.watched;
      comparator.needsEvent = comparator.requestArmed || comparator.pulseArmed || (inverts & watchedFlipFlops) !== 0;
    }
    this.hasMatched = false;
    this.event.scheduleAt(this.tickOfFirst(needsEvent));
    this.drive(pulse);
  }

  /** The tick of the prescaler's source at which the first match that `matters` falls. */
  private tickOfFirst(matters: (comparator: Comparator) => boolean): number {
    const { countedTo, prescalerStart } = this.timer.state;
    const { onPrescaler } = this.config;
    let due = Infinity;
    for (let index = 0; index < onPrescaler.length; index++) {
      const { stage, divisor } = onPrescaler[index];
      const counted = Math.floor((countedTo - prescalerStart) / divisor);
      due = Math.min(due, prescalerStart + (counted + this.ticksToFirst(stage, matters)) * divisor);
    }
    return due;
  }

  /** Drives the outputs. Call it last, because the signals' listeners may call back into this timer. */
  private drive(pulse?: Signal): void {
    const { outputs, timer } = this;
    for (let bit = 0; bit < outputs.length; bit++) outputs[bit].set((timer.state.flipFlops >> bit) & 1 ? 1 : 0);
    pulse?.set(1);
    pulse?.set(0);
  }

  /** The stage's ticks until the first match that `matters`, in this stage or in a stage that is cascaded from it. */
  private ticksToFirst({ comparators }: Stage, matters: (comparator: Comparator) => boolean): number {
    let ticks = Infinity;
    for (let index = 0; index < comparators.length; index++) {
      const comparator = comparators[index];
      const { clocks } = comparator;
      const nth = matters(comparator) ? 1 : clocks ? this.ticksToFirst(clocks, matters) : Infinity;
      if (nth < Infinity) ticks = Math.min(ticks, comparator.ticksTo(this.timer.state.count, nth));
    }
    return ticks;
  }
}
