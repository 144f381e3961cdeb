// Reports uses of the 16-bit timer that the data sheets forbid (TMP91C829 manual, section 3.9, and the event counter's
// timing on p175).
import type { Clock } from '../../../generated/support/services.js';
import type { Timer16Stub } from '../../../generated/peripherals/timer16.js';
import { checkCountedEdge, checkEdge, cyclesOf } from '../rules/pulse-rules.js';
import { fieldName } from '../rules/message-format.js';
import { formatCount, TOLERANCE_STATES, dutyTolerance, ViolationReporter, type Violation } from './timer-rules.js';
import type { NextByte, Timer16State } from './timer16-state.js';

/** Selects one of the two timer registers, capture registers or input pins. */
type Index = 0 | 1;

/** The names of the two halves of a 16-bit register. */
interface Names {
  readonly low: string;
  readonly high: string;
}

const namesOf = ({ regs }: Timer16Stub, kind: 'RG' | 'CP'): Names[] =>
  ([0, 1] as const).map((index) => ({
    low: regs[`TBn${kind}${index}L`].layout.name,
    high: regs[`TBn${kind}${index}H`].layout.name,
  }));

/** The shortest pulse that the capture circuit is sure to see, in oscillator cycles. `clock` is the timer's clock. */
export const minCaptureCycles = ({ constants, services }: Timer16Stub, clock: Clock): number =>
  (constants.minCaptureClocks ?? 0) * clock.period + cyclesOf(services.clocks, constants.minCaptureNanoseconds);

/** The timer calls each `on...` method after it has acted on the access or the edge. */
export class Timer16Rules {
  readonly reporter: ViolationReporter;
  private readonly clock: Clock;
  private readonly names: Readonly<Record<'RG' | 'CP', readonly Names[]>>;

  /** @param size The count at which the timer overflows. */
  constructor(
    private readonly timer: Timer16Stub & { readonly state: Timer16State },
    private readonly size: number,
  ) {
    this.reporter = new ViolationReporter(timer, (starting) => this.findViolation(starting));
    this.clock = timer.services.clock('prescaler');
    this.names = { RG: namesOf(timer, 'RG'), CP: namesOf(timer, 'CP') };
  }

  onRunWritten(previous: number): void {
    const { TBnRUN: run } = this.timer.regs;
    const was = run.fieldsIn(previous);
    const starting = run.TBnRUN && run.TBnPRUN && !(was.TBnRUN && was.TBnPRUN);
    this.reporter.check(starting);
    // The double buffer gives the register a value at the end of the first period.
    if (starting && run.TBnRDE) this.timer.state.loaded[0] = true;
  }

  onCompareWritten(index: Index, byte: 'low' | 'high'): void {
    const { state, regs } = this.timer;
    if (!this.recordByteAccess(state.nextWrite, index, byte)) this.reportOrder('RG', index, byte, 'written');
    if (byte === 'high' && (index === 1 || !regs.TBnRUN.TBnRDE)) state.loaded[index] = true;
    this.reporter.check();
  }

  onCaptured(index: Index): void {
    this.timer.state.nextRead[index] ??= 'low';
  }

  onCaptureRead(index: Index, byte: 'low' | 'high'): void {
    const { nextRead } = this.timer.state;
    // Only firmware must keep the order. The host program may read the bytes in any order.
    if (!this.timer.services.cpu.running) return;
    if (!this.recordByteAccess(nextRead, index, byte)) this.reportOrder('CP', index, byte, 'read');
  }

  /**
   * Reports a capture while the prescaler is stopped. If the counter is stopped too, firmware is only setting the mode.
   */
  onSoftwareCapture(): void {
    const { TBnRUN: run, TBnMOD: mode } = this.timer.regs;
    if (run.TBnPRUN || !run.TBnRUN) return;
    const field = fieldName(mode, 'TBnCP0I');
    this.reporter.report(field, `${field} captured nothing, because ${fieldName(run, 'TBnPRUN')} is 0`);
  }

  onEdge(index: Index): void {
    const { clock } = this;
    const { state, regs, constants, layout, services } = this.timer;
    if (!clock.running) return;
    const { TBnCPM: captures, TBnCLK: source } = regs.TBnMOD;
    const isCaptured = captures === 'IN0_IN1' || captures === 'IN0_EDGES';
    const minWidth = isCaptured ? minCaptureCycles(this.timer, clock) : 0;
    const signal = index === 0 ? layout.signals.TBnIN0 : layout.signals.TBnIN1;
    if (index === 0 && source === 'PIN') checkCountedEdge(services, signal, state.edges[index], constants, minWidth);
    else checkEdge(services, signal, state.edges[index], minWidth, 0);
  }

  private findViolation(starting: boolean): Violation | undefined {
    const { TBnRUN: run, TBnMOD: mode } = this.timer.regs;
    if (!run.TBnRUN) return undefined;
    if (run.TBnPRUN) {
      return this.compareViolation(0, starting) ?? this.compareViolation(1, starting) ?? this.dutyViolation(starting);
    }
    if (mode.TBnCLK !== 'PIN') return undefined;
    const subject = fieldName(run, 'TBnPRUN');
    const describe = (): string =>
      `${subject} is 0, but counting the edges of ${this.timer.layout.signals.TBnIN0} needs the prescaler`;
    return { subject, describe, tolerance: TOLERANCE_STATES };
  }

  private compareViolation(index: Index, starting: boolean): Violation | undefined {
    const { regs, state } = this.timer;
    const { TBnMOD: mode, TBnFFCR: control } = regs;
    const isHalfWritten = state.nextWrite[index] === 'high';
    const isUsed = index === 0 ? control.TBnE0T1 : mode.TBnCLE || mode.TBnET1 || control.TBnE1T1;
    if (!isHalfWritten && (state.loaded[index] || !isUsed)) return undefined;
    return {
      subject: this.names.RG[index].low,
      describe: () => this.describeCompare(index),
      tolerance: starting ? 0 : TOLERANCE_STATES,
    };
  }

  private describeCompare(index: Index): string {
    const { regs, state } = this.timer;
    const { low, high } = this.names.RG[index];
    if (state.nextWrite[index] === 'high')
      return `${high} was not written after ${low}, so the new value has not taken effect`;
    const when = index === 0 && regs.TBnRUN.TBnRDE ? `while ${fieldName(regs.TBnRUN, 'TBnRDE')} is 0` : 'first';
    return `the timer uses ${low} and ${high}, which are still undefined after the reset; write them ${when}`;
  }

  /**
   * This timer has no PPG mode bit. It is in PPG mode if TBnRG1 clears the counter and both matches invert the output.
   */
  private dutyViolation(starting: boolean): Violation | undefined {
    const { size, timer } = this;
    const { TBnRUN: run, TBnMOD: mode, TBnFFCR: control } = timer.regs;
    if (!mode.TBnCLE || !control.TBnE0T1 || !control.TBnE1T1) return undefined;
    const { compare, buffer } = timer.state;
    const period = timer.state.period || size;
    const duty = !run.TBnRDE || (starting && (compare || size) >= period) ? compare : buffer;
    if ((duty || size) < period) return undefined;
    const [first, second] = this.names.RG.map(({ low, high }) => `${low}/${high}`);
    const describe = (): string =>
      `${first} is ${formatCount(duty, size)}, but for PPG it must be less than ${second}, which is ${period}`;
    const buffered = run.TBnRDE ? period * (mode.quantityOf('TBnCLK') ?? 0) : 0;
    const tolerance = starting ? 0 : dutyTolerance(timer.services.clocks, this.clock.period, buffered);
    return { subject: first, describe, tolerance };
  }

  /** Records an access to one byte of a 16-bit register. Returns whether that byte was the expected one. */
  private recordByteAccess(next: NextByte[], index: Index, byte: 'low' | 'high'): boolean {
    const expected = next[index] ?? byte;
    next[index] = byte === 'low' ? 'high' : 'low';
    return expected === byte;
  }

  private reportOrder(kind: 'RG' | 'CP', index: Index, byte: 'low' | 'high', access: 'read' | 'written'): void {
    const { low, high } = this.names[kind][index];
    const what =
      byte === 'high'
        ? `${high} was ${access} without ${low} before it`
        : `${low} was ${access} without ${high} after it`;
    this.reporter.report(low, `${what}; both bytes must be ${access}, the low one first`);
  }
}
