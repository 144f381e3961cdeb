// What the rules of the 8-bit and the 16-bit timer share. A setting that takes several writes is invalid between those
// writes, so some violations are reported only if they last longer than a tolerance time.
import type { ClockEvent, ClockService, PeripheralServices } from '../../../generated/support/services.js';

/** The usual tolerance time: enough for a few instructions from slow memory. */
export const TOLERANCE_STATES = 512;

/** A setting that the data sheet forbids. */
export interface Violation {
  readonly subject: string;
  /** Words the message. Most violations end within their tolerance time, and never need it. */
  readonly describe: () => string;
  /** The number of states for which the violation must last before it is reported. 0 reports it at once. */
  readonly tolerance: number;
}

/** The reporter's part of a snapshot. The keys are a stored format, and must not be renamed. */
export interface ViolationReporterState {
  /** The pending violation: it has been found, and its tolerance time is still running. Null if there is none. */
  suspect: {
    subject: string;
    /** The address of the instruction that caused the violation. */
    pc: number;
    /** The interrupt nesting depth at that instruction. It need not be 0 in main code, as under an RTOS. */
    nesting: number;
    /** Whether the first half of the tolerance time is over. */
    isHalfway: boolean;
  } | null;
}

/** Looks for a violation after each write, and reports it at once or when its tolerance time has passed. */
export class ViolationReporter {
  private readonly deadline: ClockEvent;

  /** @param findViolation Checks the present settings. `starting` is true if the latest write has started the timer. */
  constructor(
    private readonly timer: { readonly services: PeripheralServices; readonly state: ViolationReporterState },
    private readonly findViolation: (starting: boolean) => Violation | undefined,
  ) {
    // The event uses the CPU's clock, because a HALT may stop the timer's clock. Snapshots store the event's name.
    this.deadline = timer.services.clocks.states.createEvent('grace', () => this.onDeadline());
  }

  get pending(): boolean {
    return this.deadline.pending;
  }

  /** Call it after each write that may begin or end a violation. */
  check(starting = false): void {
    const { state } = this.timer;
    const violation = this.findViolation(starting);
    if (!violation || violation.tolerance === 0) {
      if (state.suspect) this.cancel();
      if (violation) this.report(violation.subject, violation.describe());
    } else if (state.suspect?.subject !== violation.subject) {
      const { pc, nesting } = this.timer.services.cpu;
      state.suspect = { subject: violation.subject, pc, nesting, isHalfway: false };
      this.waitHalf(violation);
    }
  }

  cancel(): void {
    this.timer.state.suspect = null;
    this.deadline.cancel();
  }

  report(subject: string, message: string, pc?: number): void {
    this.timer.services.report('forbidden-setting', subject, message, pc);
  }

  private waitHalf({ tolerance }: Violation): void {
    this.deadline.scheduleIn(Math.ceil(tolerance / 2));
  }

  /**
   * Runs after each half of the tolerance time. An interrupt handler of any length may run between two writes, so a
   * half that ends inside a handler does not count. There are two halves because the first may end just after the
   * handler has returned.
   */
  private onDeadline(): void {
    const { cpu } = this.timer.services;
    const pending = this.timer.state.suspect;
    const violation = this.findViolation(false);
    if (!violation || !pending) return this.cancel();
    const isInHandler = cpu.nesting > pending.nesting && !cpu.halted;
    if (violation.tolerance > 0 && (isInHandler || !pending.isHalfway)) {
      pending.isHalfway ||= !isInHandler;
      return this.waitHalf(violation);
    }
    this.cancel();
    this.report(violation.subject, violation.describe(), pending.pc);
  }
}

/** Formats a timer register's value for a message. The counter reaches 0 by overflowing, so 0 means `size`. */
export const formatCount = (value: number, size: number): string =>
  value === 0 ? `0, which means ${size}` : `${value}`;

/**
 * The tolerance time for a duty that does not fit the period. A double buffer holds the duty of the next period, so the
 * buffer and the period register may disagree for longer.
 * @param bufferedTicks The timer's period in ticks of the prescaler's source, or 0 if the double buffer is off.
 */
export function dutyTolerance(clocks: ClockService, prescalerPeriod: number, bufferedTicks: number): number {
  return TOLERANCE_STATES + Math.ceil((2 * bufferedTicks * prescalerPeriod) / clocks.states.period);
}
