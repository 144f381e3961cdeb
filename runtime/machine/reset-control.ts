import type { ClockTree } from './clocks/clock-tree.js';
import type { Alarm, Scheduler } from './clocks/scheduler.js';
import type { Wire, Wires } from './pins/wire.js';
import type { RunState } from './run-state.js';

const RESET = 'RESET';

interface ResetContext {
  readonly clocks: ClockTree;
  readonly runState: RunState;
  readonly scheduler: Scheduler;
  readonly wires: Wires;
  /** Resets the whole chip at once. */
  reset(): void;
}

interface ResetState {
  /** Whether a reset has been requested, and waits for the present instruction to end. */
  due: boolean;
  /** How many states the requested reset is to last. It is 0 for a reset by the pin. */
  pulse: number;
}

/**
 * Handles the RESET pin and internal resets, such as the watchdog's. The chip is reset when the reset signal begins,
 * and stands still while the signal lasts. It is reset again when the signal ends, because the mode pins and the reset
 * vector are sampled then.
 */
export class ResetControl {
  state: ResetState = { due: false, pulse: 0 };
  readonly pin: Wire;
  private readonly pulseEnd: Alarm;

  constructor(private readonly context: ResetContext) {
    this.pin = context.wires.get(RESET);
    // The pin gets its first level during the power-on reset, before it is routed. That change must not request a
    // reset.
    this.pin.listen(() => this.pin.routed && this.request()).enabled = true;
    this.pulseEnd = context.scheduler.createAlarm('reset.pulseEnd', () => this.request());
  }

  get pulsing(): boolean {
    return this.pulseEnd.cycle !== Infinity;
  }

  get asserted(): boolean {
    return this.pin.level === 0 || this.pulsing;
  }

  /** Requests an internal reset that lasts `states`, counted at the clock gear that a reset selects. */
  pulse(states: number): void {
    this.state.pulse = states;
    this.request();
  }

  /** Carries out the reset that has been requested, if there is one. Call it between instructions. */
  applyPending(): void {
    if (!this.state.due) return;
    const { scheduler, clocks } = this.context;
    const { pulse } = this.state;
    this.state = { due: false, pulse: 0 };
    this.context.reset();
    if (pulse === 0) return;
    scheduler.set(this.pulseEnd, clocks.states.cycleOf(clocks.states.ticks + pulse));
    this.holdWhileAsserted();
  }

  holdWhileAsserted(): void {
    const { runState, clocks } = this.context;
    runState.hold(RESET, this.asserted);
    if (this.asserted) clocks.holdInReset();
  }

  onRestore(): void {
    if (!this.state.due) this.holdWhileAsserted();
  }

  private request(): void {
    this.state.due = true;
    if (this.context.runState.running) this.context.runState.exitEngine();
    else this.applyPending();
  }
}
