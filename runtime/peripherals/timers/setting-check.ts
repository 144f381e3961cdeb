// Reports a timer's forbidden settings. A setting that takes several writes is wrong in between, so some faults count
// only if they last.
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { ClockEvent } from '../../../generated/support/services.js';
import { Slot } from '../../cpu/layout.js';
import { nestingOf } from '../../machine/stack.js';
import type { System } from '../../machine/system.js';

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
    private readonly timer: { readonly layout: PeripheralLayout; readonly state: SettingCheckState },
    private readonly system: System,
    private readonly findFault: (starting: boolean) => Fault | undefined,
  ) {
    // On the CPU's clock, since a HALT may stop the timer's.
    this.deadline = system.clocks.states.createEvent(`${timer.layout.name}.grace`, () => this.onDeadline());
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
      const [pc, nesting] = [this.system.slots[Slot.PC], nestingOf(this.system)];
      state.suspect = { subject: fault.subject, pc, nesting, isHalfway: false };
      this.waitHalf(fault);
    }
  }

  cancel(): void {
    this.timer.state.suspect = null;
    this.deadline.cancel();
  }

  report(subject: string, message: string, pc?: number): void {
    this.system.diagnostics.report('forbidden-setting', subject, message, pc);
  }

  private waitHalf({ grace }: Fault): void {
    this.deadline.scheduleIn(Math.ceil(grace / 2));
  }

  /**
   * An interrupt of any length may come between two writes, so a half that ends in a handler does not count. There
   * are two halves because the first may end just after the handler has returned.
   */
  private onDeadline(): void {
    const { system } = this;
    const { suspect } = this.timer.state;
    const fault = this.findFault(false);
    if (!fault || !suspect) return this.cancel();
    const isInHandler = nestingOf(system) > suspect.nesting && !system.slots[Slot.halted];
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
export function graceForDuty(system: System, prescalerPeriod: number, bufferedTicks: number): number {
  return GRACE_STATES + Math.ceil((2 * bufferedTicks * prescalerPeriod) / system.clocks.states.period);
}
