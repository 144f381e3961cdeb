import type { Alarm } from './clocks/scheduler.js';
import type { System } from './system.js';
import type { Wire } from './pins/wire.js';

export const RESET = 'RESET';

/**
 * The RESET pin and the watchdog's reset. The chip is reset when either begins, stands still while it lasts, and is
 * reset again at its end, which is when the mode pins and the reset vector count.
 */
export class ResetControl {
  /** `due`: a reset waits for the present instruction to end. `pulse`: the states that it is to last. */
  state = { due: false, pulse: 0 };
  private readonly pin: Wire;
  private readonly pulseEnd: Alarm;

  constructor(private readonly system: System) {
    this.pin = system.wire(RESET);
    // The pin takes its first level during the reset at power-on, before it counts as routed.
    this.pin.listen(() => this.pin.routed && this.request()).enabled = true;
    this.pulseEnd = system.scheduler.createAlarm('reset.pulseEnd', () => this.request());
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
  follow(): void {
    if (!this.state.due) return;
    const { scheduler, clocks } = this.system;
    const { pulse } = this.state;
    this.state = { due: false, pulse: 0 };
    this.system.reset();
    if (pulse === 0) return;
    scheduler.set(this.pulseEnd, clocks.states.cycleOf(clocks.states.ticks + pulse));
    this.holdWhileAsserted();
  }

  holdWhileAsserted(): void {
    const { sequencer, clocks } = this.system;
    if (this.asserted) {
      sequencer.holds.add(RESET);
      clocks.gate('STOP');
    } else {
      sequencer.holds.delete(RESET);
    }
  }

  onRestore(): void {
    if (!this.state.due) this.holdWhileAsserted();
  }

  private request(): void {
    this.state.due = true;
    if (this.system.sequencer.running) this.system.interruptRun();
    else this.follow();
  }
}
