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
import type { TimerState } from './timer-state.js';

/** The running counters that the registers select, by clock source. A stopped counter is left out. */
export interface TimerConfig {
  readonly onPrescaler: readonly { readonly stage: Stage; readonly divisor: number }[];
  readonly onPin: Stage | undefined;
}

/** A timer, as its core sees it. */
interface Timer {
  readonly state: TimerState;
  readonly services: PeripheralServices;
  readonly interrupts: Readonly<Record<string, InterruptLine>>;
  readConfig(): TimerConfig;
}

/** What a timer does at each event, once it is known to return to the same count after every `period`. */
interface PeriodicSchedule {
  /** The time between events, in ticks of the prescaler's source. */
  readonly period: number;
  readonly requests: readonly InterruptLine[];
  readonly inverts: number;
  readonly pulse: Signal | undefined;
}

const canWake = ({ requests }: Comparator): boolean => requests !== undefined && requests.canWake;

export class TimerCore {
  readonly clock: Clock;
  private readonly event: ClockEvent;
  private config: TimerConfig = { onPrescaler: [], onPin: undefined };
  private comparators: Comparator[] = [];
  /**
   * The state object for which `config` was built. A restore replaces that object, and another peripheral may read one
   * of this timer's outputs before this timer's `onRestore` has run.
   */
  private configuredFor: TimerState | undefined;
  private watchedFlipFlops = 0;
  /** The fast path for a periodic timer: its events repeat this schedule with no arithmetic. `catchUp` discards it. */
  private periodic: PeriodicSchedule | undefined;

  /**
   * @param outputs The flip-flops' signals, in the order of their bits in `flipFlops`.
   * @param trigger The signal on which matches put out pulses, if the timer has one.
   */
  constructor(
    private readonly timer: Timer,
    private readonly outputs: readonly Signal[],
    trigger?: Signal,
  ) {
    const update = (): void => this.update();
    this.clock = timer.services.clock('prescaler');
    this.event = this.clock.createEvent('match', () => this.onMatch());
    for (const line of Object.values(timer.interrupts)) line.onCleared(() => this.onCleared(line));
    for (const signal of [...outputs, trigger]) signal?.drivenBy({ refresh: update, watchedChanged: update });
  }

  /** Counts up to the present and acts on the matches. */
  update(): void {
    this.catchUp();
    this.applyMatches();
  }

  /**
   * Call it from a write hook. Counts up to the present with the old settings, lets `alter` change the state, and then
   * continues with the settings that are now in the registers.
   */
  reconfigure(alter?: (state: TimerState) => void): void {
    this.update();
    alter?.(this.timer.state);
    this.configure();
    this.applyMatches();
  }

  /** Counts one edge of the external clock. */
  countEdge(): void {
    this.update();
    if (!this.config.onPin || !this.clock.running) return;
    this.count(this.config.onPin, 1);
    this.applyMatches();
  }

  invert(flipFlops: number): void {
    this.timer.state.flipFlops ^= flipFlops;
    this.drive();
  }

  /** Whether a future match will end the present HALT. */
  isBusy(): boolean {
    if (!this.event.pending || !this.clock.running) return false;
    if (this.periodic?.requests[0]?.canWake) return true;
    for (const { stage } of this.config.onPrescaler) if (this.ticksToFirst(stage, canWake) < Infinity) return true;
    return false;
  }

  private onMatch(): void {
    const { periodic } = this;
    if (!periodic) return this.matchAndDetectPeriod();
    const { period, requests, inverts, pulse } = periodic;
    for (let index = 0; index < requests.length; index++) {
      if (requests[index].requested) return this.matchAndDetectPeriod();
    }
    const { state } = this.timer;
    state.countedTo += period;
    state.flipFlops ^= inverts;
    for (let index = 0; index < requests.length; index++) requests[index].request();
    this.event.scheduleAt(state.countedTo + period);
    if (inverts !== 0 || pulse) this.drive(pulse);
  }

  /** The slow path for a match. It also sets `periodic` if every following event will be the same as this one. */
  private matchAndDetectPeriod(): void {
    const { state } = this.timer;
    const { count, compare, flipFlops, countedTo } = state;
    this.catchUp();
    const period = state.countedTo - countedTo;
    if (state.count === count && state.compare === compare && this.repeatsEvery(period)) {
      const matched = this.comparators.filter((comparator) => comparator.matched);
      this.periodic = {
        period,
        requests: matched.flatMap(({ requests, requestArmed }) => (requests && requestArmed ? [requests] : [])),
        inverts: state.flipFlops ^ flipFlops,
        pulse: matched.find(({ pulseArmed }) => pulseArmed)?.pulses,
      };
    }
    this.applyMatches(true);
  }

  private repeatsEvery(period: number): boolean {
    for (const { divisor } of this.config.onPrescaler) if (period % divisor !== 0) return false;
    for (const { requests, requestArmed } of this.comparators) if (requestArmed && requests?.requested) return false;
    return true;
  }

  private onCleared(line: InterruptLine): void {
    for (const { requests, requestArmed } of this.comparators) {
      if (requests === line && !requestArmed) return this.update();
    }
  }

  private catchUp(): void {
    if (this.configuredFor !== this.timer.state) this.configure();
    const { state } = this.timer;
    const now = this.clock.ticks;
    const before = state.countedTo - state.prescalerStart;
    const after = now - state.prescalerStart;
    state.countedTo = now;
    this.periodic = undefined;
    for (const { stage, divisor } of this.config.onPrescaler) {
      const ticks = Math.floor(after / divisor) - Math.floor(before / divisor);
      if (ticks > 0) this.count(stage, ticks);
    }
  }

  private configure(): void {
    const { onPrescaler, onPin } = (this.config = this.timer.readConfig());
    this.comparators = [];
    for (const { stage } of onPrescaler) this.collectComparators(stage);
    if (onPin) this.collectComparators(onPin);
    this.configuredFor = this.timer.state;
  }

  private collectComparators({ comparators }: Stage): void {
    for (const comparator of comparators) {
      this.comparators.push(comparator);
      if (comparator.clocks) this.collectComparators(comparator.clocks);
    }
  }

  private count({ counter, comparators }: Stage, ticks: number): void {
    const { state } = this.timer;
    const { count } = state;
    for (const comparator of comparators) {
      const matches = comparator.matchesIn(count, ticks);
      state.compare = comparator.reloadIn(count, ticks) ?? state.compare;
      if (matches === 0) continue;
      comparator.matched = true;
      if (matches & 1) state.flipFlops ^= comparator.inverts;
      if (comparator.clocks) this.count(comparator.clocks, matches);
    }
    state.count = counter.after(state.count, ticks);
  }

  /**
   * Makes the requests and pulses of the matches that were counted, schedules the next event, and drives the outputs.
   * @param expectsService Whether to assume that a request flag which is set now will be cleared before the next match.
   */
  private applyMatches(expectsService = false): void {
    let pulse: Signal | undefined;
    for (const comparator of this.comparators) {
      const { matched, requests, pulses } = comparator;
      const wasClear = requests !== undefined && !requests.requested;
      const raises = matched && comparator.requestArmed;
      if (raises) requests?.request();
      if (matched && comparator.pulseArmed) pulse = pulses;
      comparator.matched = false;
      comparator.requestArmed = wasClear && (expectsService || !raises);
      comparator.pulseArmed = pulses !== undefined && pulses.watched;
    }
    this.schedule();
    this.drive(pulse);
  }

  private schedule(): void {
    const { countedTo, prescalerStart } = this.timer.state;
    const { outputs } = this;
    this.watchedFlipFlops = 0;
    for (let bit = 0; bit < outputs.length; bit++) if (outputs[bit].watched) this.watchedFlipFlops |= 1 << bit;
    let due = Infinity;
    for (const { stage, divisor } of this.config.onPrescaler) {
      const counted = Math.floor((countedTo - prescalerStart) / divisor);
      due = Math.min(due, prescalerStart + (counted + this.ticksToFirst(stage, this.needsEvent)) * divisor);
    }
    this.event.scheduleAt(due);
  }

  /** Drives the outputs. Call it last, because the signals' listeners may call back into this timer. */
  private drive(pulse?: Signal): void {
    const { outputs, timer } = this;
    for (let bit = 0; bit < outputs.length; bit++) outputs[bit].set((timer.state.flipFlops >> bit) & 1 ? 1 : 0);
    pulse?.set(1);
    pulse?.set(0);
  }

  private readonly needsEvent = (comparator: Comparator): boolean =>
    comparator.requestArmed || comparator.pulseArmed || (comparator.inverts & this.watchedFlipFlops) !== 0;

  /** The stage's ticks until the first match that `matters`, in this stage or in a stage that is cascaded from it. */
  private ticksToFirst({ comparators }: Stage, matters: (comparator: Comparator) => boolean): number {
    let ticks = Infinity;
    for (const comparator of comparators) {
      const { clocks } = comparator;
      const nth = matters(comparator) ? 1 : clocks ? this.ticksToFirst(clocks, matters) : Infinity;
      if (nth < Infinity) ticks = Math.min(ticks, comparator.ticksTo(this.timer.state.count, nth));
    }
    return ticks;
  }
}
