// Reports a timer's forbidden settings. A setting that takes several writes is wrong in between, so some faults count
// only if they last.
import type { ClockEvent, ClockService, PeripheralServices } from '../../../generated/support/services.js';

/** Time for the next few instructions from slow memory. */
export const GRACE_STATES = 512;

export interface Fault {
  readonly subject: string;
  readonly message: string;
  /** The states for which it must last. */
  readonly grace: number;
}

export interface SettingCheckState {
  /** The fault whose grace is running. */
  suspect: {
    subject: string;
    /** The instruction that caused it, and the nesting of handlers there. A kernel's tasks may run at any nesting. */
    pc: number;
    nesting: number;
    /** Whether half of the grace is over. */
    isHalfway: boolean;
  } | null;
}

export class SettingCheck {
  private readonly deadline: ClockEvent;

  /** @param findFault `starting`: the write that is being checked has started the timer. */
  constructor(
    private readonly timer: { readonly services: PeripheralServices; readonly state: SettingCheckState },
    private readonly findFault: (starting: boolean) => Fault | undefined,
  ) {
    // On the CPU's clock, since a HALT may stop the timer's.
    this.deadline = timer.services.clocks.states.createEvent('grace', () => this.onDeadline());
  }

  get pending(): boolean {
    return this.deadline.pending;
  }

  /** Call it after each write that may make or end a fault. */
  run(starting = false): void {
    const { state } = this.timer;
    const fault = this.findFault(starting);
    if (!fault || fault.grace === 0) {
      if (state.suspect) this.cancel();
      if (fault) this.report(fault.subject, fault.message);
    } else if (state.suspect?.subject !== fault.subject) {
      const { pc, nesting } = this.timer.services.cpu;
      state.suspect = { subject: fault.subject, pc, nesting, isHalfway: false };
      this.waitHalf(fault);
    }
  }

  cancel(): void {
    this.timer.state.suspect = null;
    this.deadline.cancel();
  }

  report(subject: string, message: string, pc?: number): void {
    this.timer.services.report('forbidden-setting', subject, message, pc);
  }

  private waitHalf({ grace }: Fault): void {
    this.deadline.scheduleIn(Math.ceil(grace / 2));
  }

  /**
   * An interrupt of any length may come between two writes, so a half that ends in a handler does not count. There
   * are two halves because the first may end just after the handler has returned.
   */
  private onDeadline(): void {
    const { cpu } = this.timer.services;
    const { suspect } = this.timer.state;
    const fault = this.findFault(false);
    if (!fault || !suspect) return this.cancel();
    const isInHandler = cpu.nesting > suspect.nesting && !cpu.halted;
    if (fault.grace > 0 && (isInHandler || !suspect.isHalfway)) {
      suspect.isHalfway ||= !isInHandler;
      return this.waitHalf(fault);
    }
    this.cancel();
    this.report(fault.subject, fault.message, suspect.pc);
  }
}

/** A timer register's value in a message. The counter reaches 0 by overflowing. */
export const describeCount = (value: number, size: number): string =>
  value === 0 ? `0, which means ${size}` : `${value}`;

/** A double buffer is a period ahead of the register that sets the period, so the two may disagree for that long. */
export function graceForDuty(clocks: ClockService, prescalerPeriod: number, bufferedTicks: number): number {
  return GRACE_STATES + Math.ceil((2 * bufferedTicks * prescalerPeriod) / clocks.states.period);
}
