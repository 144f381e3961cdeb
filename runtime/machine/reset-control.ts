import type { ClockTree } from './clocks/clock-tree.js';
import type { Alarm, Scheduler } from './clocks/scheduler.js';
import type { RunState } from './run-state.js';
import type { Wire, Wires } from './pins/wire.js';

const RESET = 'RESET';

interface ResetContext {
  readonly clocks: ClockTree;
  readonly runState: RunState;
  readonly scheduler: Scheduler;
  readonly wires: Wires;
  /** Resets the whole chip at once. */
  reset(): void;
}

/**
 * The RESET pin and the watchdog's reset. The chip is reset when either begins, stands still while it lasts, and is
 * reset again at its end, which is when the mode pins and the reset vector count.
 */
export class ResetControl {
  /** `due`: a reset waits for the present instruction to end. `pulse`: the states that it is to last. */
  state = { due: false, pulse: 0 };
  readonly pin: Wire;
  private readonly pulseEnd: Alarm;

  constructor(private readonly context: ResetContext) {
    this.pin = context.wires.get(RESET);
    // The pin takes its first level during the reset at power-on, before it counts as routed.
    this.pin.listen(() => this.pin.routed && this.request()).enabled = true;
    this.pulseEnd = context.scheduler.createAlarm('reset.pulseEnd', () => this.request());
  }

  get pulsing(): boolean {
    return this.pulseEnd.cycle !== Infinity;
  }

  get asserted(): boolean {
    return this.pin.level === 0 || this.pulsing;
  }

  /** Resets the chip from inside, for so many states at the gear that a reset selects. */
  pulse(states: number): void {
    this.state.pulse = states;
    this.request();
  }

  /** Carries out a reset that is due. Call it between instructions. */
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
    if (this.asserted) clocks.setMode('STOP');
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
