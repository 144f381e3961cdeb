// Reports uses of a pair of 8-bit timers that the data sheets forbid (TMP91C829 manual, section 3.8, and the event
// counter's timing on p175).
import type { FieldValue } from '../../../generated/support/fields.js';
import type { TAxyRUNFields, Timer8Stub } from '../../../generated/peripherals/timer8.js';
import type { Clock } from '../../../generated/support/services.js';
import { checkCountedEdge } from '../rules/pulse-rules.js';
import { fieldName } from '../rules/message-format.js';
import { formatCount, TOLERANCE_STATES, dutyTolerance, ViolationReporter, type Violation } from './timer-rules.js';
import type { Timer8State } from './timer8-state.js';

/** A PPG or PWM output that is running. */
interface Waveform {
  /** The period, in ticks of the counter. */
  readonly period: number;
  /** The divisor of the selected prescaler output. Undefined if the input pin is the clock. */
  readonly divisor: number | undefined;
}

/** Whether the odd timer is an independent interval timer in this mode. */
const isOddTimerIndependent = (mode: FieldValue): boolean => mode === 'TIMER8' || mode === 'PWM';

/** The timer calls each `on...` method after it has acted on the write or the edge. */
export class Timer8Rules {
  readonly reporter: ViolationReporter;
  private readonly clock: Clock;
  /** Cached from the registers by `readMode`, so that checking a new duty is cheap. */
  private waveform: Waveform | undefined = undefined;

  /** @param size The count at which one timer overflows. */
  constructor(
    private readonly timer: Timer8Stub & { readonly state: Timer8State },
    private readonly size: number,
  ) {
    this.reporter = new ViolationReporter(timer, (starting) => this.findViolation(starting));
    this.clock = timer.services.clock('prescaler');
  }

  readMode(): void {
    const { TAxyRUN: run, TAxyMOD: mode, TAyREG } = this.timer.regs;
    const pwmPeriod = mode.TAxyM === 'PWM' ? mode.quantityOf('PWMx') : undefined;
    const period = mode.TAxyM === 'PPG' ? TAyREG.TAyREG || this.size : pwmPeriod;
    const runs = period !== undefined && this.evenCounts(run);
    this.waveform = runs ? { period, divisor: mode.quantityOf('TAxCLK') } : undefined;
  }

  onRunWritten(previous: number): void {
    this.readMode();
    const { TAxyRUN: run } = this.timer.regs;
    const was = run.fieldsIn(previous);
    const startsEven = this.evenCounts(run) && !this.evenCounts(was);
    if (startsEven || (this.oddCounts(run) && !this.oddCounts(was))) this.checkLoaded();
    this.checkReserved();
    this.reporter.check(startsEven);
  }

  onModeWritten(previous: number): void {
    this.readMode();
    const { TAxyRUN: run, TAxyMOD: mode } = this.timer.regs;
    const was = mode.fieldsIn(previous);
    const evenCounted = run.TAxRUN && (run.TAxyPRUN || was.TAxCLK === 'PIN');
    const oddCounted = run.TAyRUN && run.TAxyPRUN && isOddTimerIndependent(was.TAxyM);
    if (evenCounted && (was.TAxyM !== mode.TAxyM || (mode.TAxyM === 'TIMER8' && was.TAxCLK !== mode.TAxCLK))) {
      this.reportRunningChange('TAxRUN');
    } else if (oddCounted && was.TAyCLK !== mode.TAyCLK) this.reportRunningChange('TAyRUN');
    this.checkReserved();
    this.reporter.check();
  }

  onEvenWritten(value: number, isBuffered: boolean): void {
    const { waveform } = this;
    const { state, regs } = this.timer;
    if (!isBuffered) state.loaded[0] = true;
    if (waveform) {
      if (isBuffered) this.checkBufferWrite(waveform);
      if (value > 0 && value < waveform.period && !state.suspect) return;
    } else if (!isBuffered && regs.TAxyMOD.TAxyM === 'TIMER8') {
      this.checkMissedMatch(regs.TAxREG.layout.name, value, state.count % this.size);
    }
    this.reporter.check();
  }

  onOddWritten(): void {
    this.readMode();
    const { state, regs } = this.timer;
    state.loaded[1] = true;
    if (isOddTimerIndependent(regs.TAxyMOD.TAxyM)) {
      this.checkMissedMatch(regs.TAyREG.layout.name, regs.TAyREG.TAyREG, Math.floor(state.count / this.size));
    }
    this.reporter.check();
  }

  onEdge(counted: boolean): void {
    const { timer } = this;
    const { state, services } = timer;
    if (!this.clock.running) return;
    checkCountedEdge(services, timer.layout.signals.TAxIN, state.edges, timer.constants);
    if (!counted || state.bufferedAt === null || state.count % this.size !== 0) return;
    const cycles = services.clocks.now - state.bufferedAt;
    state.bufferedAt = null;
    if (cycles > 0) this.checkBufferSetup(cycles);
  }

  /** Whether the even timer counts, given these fields of the RUN register. */
  private evenCounts(run: Readonly<TAxyRUNFields>): boolean {
    return run.TAxRUN && (run.TAxyPRUN || this.timer.regs.TAxyMOD.TAxCLK === 'PIN');
  }

  private oddCounts(run: Readonly<TAxyRUNFields>): boolean {
    const { TAxyMOD: mode } = this.timer.regs;
    if (!run.TAyRUN || !isOddTimerIndependent(mode.TAxyM)) return false;
    return mode.TAyCLK === 'CASCADE' ? this.evenCounts(run) : run.TAxyPRUN;
  }

  private findViolation(starting: boolean): Violation | undefined {
    const { TAxyRUN: run, TAxyMOD: mode } = this.timer.regs;
    if (!this.evenCounts(run)) return undefined;
    if (mode.TAxyM === 'PWM') return this.dutyViolation(starting);
    if (mode.TAxyM === 'PPG') return this.dutyViolation(starting) ?? this.runBitsViolation();
    return this.timerModeViolation(starting);
  }

  private dutyViolation(starting: boolean): Violation | undefined {
    const { waveform, size, timer } = this;
    const { TAxyRUN: run, TAxyMOD: mode, TAxREG, TAyREG } = timer.regs;
    const { compare, loaded } = timer.state;
    if (!waveform || !loaded[0]) return undefined;
    const { period, divisor = 0 } = waveform;
    const duty = !run.TAxRDE || (starting && (compare || size) >= period) ? compare : TAxREG.TAxREG;
    if ((duty || size) < period) return undefined;
    const subject = TAxREG.layout.name;
    if (mode.TAxyM === 'PWM') {
      const describe = (): string =>
        `${subject} is ${duty}, but a PWM period of ${period} ticks needs it from 1 to ${period - 1}`;
      return { subject, describe, tolerance: 0 };
    }
    const limit = `${TAyREG.layout.name}, which is ${period}`;
    const describe = (): string =>
      `${subject} is ${formatCount(duty, size)}, but in PPG mode it must be less than ${limit}`;
    const buffered = run.TAxRDE ? period * divisor : 0;
    const tolerance = starting ? 0 : dutyTolerance(timer.services.clocks, this.clock.period, buffered);
    return { subject, describe, tolerance };
  }

  private runBitsViolation(): Violation | undefined {
    const { TAxyRUN: run } = this.timer.regs;
    if (run.TAyRUN) return undefined;
    const subject = fieldName(run, 'TAyRUN');
    const describe = (): string => `${subject} is 0, but PPG mode needs both timers to run`;
    return { subject, describe, tolerance: TOLERANCE_STATES };
  }

  private timerModeViolation(starting: boolean): Violation | undefined {
    const { TAxyRUN: run, TAxyMOD: mode, TAxREG, TAyREG } = this.timer.regs;
    if (run.TAxRDE) {
      const subject = fieldName(run, 'TAxRDE');
      const effect = `so writes of ${TAxREG.layout.name} never take effect`;
      const describe = (): string => `${subject} is 1 in a timer mode, ${effect}; the double buffer is for PPG and PWM`;
      return { subject, describe, tolerance: 0 };
    }
    if (mode.TAxyM !== 'TIMER16' || !this.timer.state.halfWritten) return undefined;
    const [low, high] = [TAxREG.layout.name, TAyREG.layout.name];
    const describe = (): string =>
      `${high} was not written after ${low}, so the 16-bit timer never matches; write ${low} first`;
    return { subject: high, describe, tolerance: starting ? 0 : TOLERANCE_STATES };
  }

  /** Reports a timer that starts before its timer register has been written. */
  private checkLoaded(): void {
    const { TAxyRUN: run, TAxyMOD: mode, TAxREG, TAyREG } = this.timer.regs;
    const { loaded } = this.timer.state;
    const even = this.evenCounts(run);
    const odd = this.oddCounts(run);
    const lacksEven = even && !loaded[0] && !this.isUnused(0);
    const lacksOdd = (odd || (even && !isOddTimerIndependent(mode.TAxyM))) && !loaded[1] && !this.isUnused(1);
    if (lacksEven || lacksOdd) {
      const { name } = (lacksEven ? TAxREG : TAyREG).layout;
      const when = lacksEven && run.TAxRDE ? `while ${fieldName(run, 'TAxRDE')} is 0` : 'first';
      this.reporter.report(
        name,
        `the timer started while ${name} was still undefined after the reset; write it ${when}`,
      );
    }
    // The double buffer gives the register a value at the end of the first period.
    if (even && run.TAxRDE) loaded[0] = true;
  }

  /**
   * Whether nothing uses this timer's matches. Firmware that sets up one timer of a pair often starts the other timer
   * too, which does no harm.
   */
  private isUnused(index: 0 | 1): boolean {
    const { regs, state } = this.timer;
    const { TAxyRUN: run, TAxyMOD: mode, TAyFFCR: control } = regs;
    const isOdd = index === 1;
    const isIndependent = isOdd ? isOddTimerIndependent(mode.TAxyM) : mode.TAxyM === 'TIMER8';
    const interrupts = this.timer.interrupts[isOdd ? 'INTTAy' : 'INTTAx'].level > 0;
    const inverts = mode.TAxyM === 'TIMER8' && control.TAyFFIE && control.TAyFFIS === isOdd;
    const clocksOdd = !isOdd && run.TAyRUN && mode.TAyCLK === 'CASCADE';
    return isIndependent && state.loaded[1 - index] && !interrupts && !inverts && !clocksOdd;
  }

  /** Reports a new compare value that the running counter has already passed. */
  private checkMissedMatch(name: string, value: number, count: number): void {
    if ((value || this.size) > count) return;
    const message = `${name} was set to ${value} when its running timer had counted to ${count}, so a match is missed`;
    this.reporter.report(name, `${message}; stop the timer first`);
  }

  private checkBufferWrite({ period, divisor }: Waveform): void {
    const { size, clock } = this;
    const { state, services } = this.timer;
    // With the pin as the clock, the end of the period is not known yet. `onEdge` then makes the check.
    state.bufferedAt = divisor === undefined ? services.clocks.now : null;
    if (divisor === undefined || !clock.running || period - (state.count % size) < 1) return;
    const ticks = Math.floor((state.countedTo - state.prescalerStart) / divisor) + period - (state.count % size);
    this.checkBufferSetup(clock.cycleOf(state.prescalerStart + ticks * divisor) - services.clocks.now);
  }

  /** @param cycles The oscillator cycles from the write of the double buffer to the end of the period. */
  private checkBufferSetup(cycles: number): void {
    const { constants, regs, services, layout } = this.timer;
    const { bufferSetupStates = 0 } = constants;
    if (cycles >= Math.floor(bufferSetupStates * services.clocks.states.period)) return;
    const { name } = regs.TAxREG.layout;
    const interrupt = layout.interrupts[regs.TAxyMOD.TAxyM === 'PWM' ? 'INTTAx' : 'INTTAy'];
    const when = `less than ${bufferSetupStates} states before the end of a period`;
    const message = `the double buffer of ${name} was written ${when}, which can upset the output`;
    services.report('forbidden-timing', name, `${message}; write it in the handler of ${interrupt}`);
  }

  private reportRunningChange(bit: 'TAxRUN' | 'TAyRUN'): void {
    const { TAxyRUN: run, TAxyMOD: mode } = this.timer.regs;
    const { name } = mode.layout;
    this.reporter.report(
      name,
      `${name} changed the mode or clock of a running timer; clear ${fieldName(run, bit)} first`,
    );
  }

  /** Reports reserved codes. They are also the reset values, so they are a mistake only while the timer runs. */
  private checkReserved(): void {
    const { regs, layout } = this.timer;
    const { TAxyRUN: run, TAxyMOD: mode } = regs;
    if (!run.TAxRUN) return;
    if (mode.TAxyM === 'PWM' && mode.quantityOf('PWMx') === undefined) this.reportReserved('PWMx', 'in PWM mode');
    if (mode.TAxCLK === 'PIN' && !this.timer.services.pins.carrying(layout.signals.TAxIN)) {
      this.reportReserved('TAxCLK', 'for a timer that has no input pin');
    }
  }

  private reportReserved(key: 'PWMx' | 'TAxCLK', where: string): void {
    const mode = this.timer.regs.TAxyMOD;
    const field = fieldName(mode, key);
    const message = `${field} is ${mode.codeOf(key)}, which is reserved ${where}, so the timer does not count`;
    this.timer.services.report('reserved-value', field, message);
  }
}
