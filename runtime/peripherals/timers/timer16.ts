// The 16-bit timer and event counter, such as TMRB0 (TMP91C829 manual, section 3.9). This class turns the registers
// into a counter and comparators, which `TimerCore` runs. The capture registers and the input pins are handled here.
import { Timer16Stub } from '../../../generated/peripherals/timer16.js';
import type { Level } from '../../../generated/support/services.js';
import { Comparator, type Stage } from './comparator.js';
import { Counter, OVERFLOW } from './counter.js';
import { settingsOf, type Stages } from './timer-config.js';
import { TimerCore } from './timer-core.js';
import { controlFlipFlop, stoppedTimer } from './timer-state.js';
import { ExternalInterrupts } from './timer16-interrupts.js';
import { Timer16Rules } from './timer16-rules.js';
import { timer16RulesState, type Timer16State } from './timer16-state.js';

/** The bits of the two flip-flops in `flipFlops`. */
const FF0 = 1;
const FF1 = 2;

const initialState = (): Timer16State => ({ ...stoppedTimer(), buffer: 0, period: 0, ...timer16RulesState(true) });

export class Timer16 extends Timer16Stub {
  state = initialState();
  private readonly lowWidth = this.regs.TBnRG0L.layout.fields.TBnRG0L.width;
  private readonly width = this.lowWidth + this.regs.TBnRG0H.layout.fields.TBnRG0H.width;
  private readonly core: TimerCore = new TimerCore(this, [this.signals.TBnOUT0, this.signals.TBnOUT1]);
  private readonly input0 = this.signals.TBnIN0.listen((level) => this.onInput0(level));
  private readonly input1 = this.signals.TBnIN1.listen((level) => {
    if (level === 1 && this.regs.TBnMOD.TBnCPM === 'IN0_IN1') this.capture(1);
    this.rules.onEdge(1);
  });
  private readonly timerOutput = this.signals.TA1OUT.listen((level) => {
    if (this.regs.TBnMOD.TBnCPM === 'TA1OUT_EDGES') this.capture(level === 1 ? 0 : 1);
  });
  private readonly rules: Timer16Rules = new Timer16Rules(this, 1 << this.width);
  private readonly externalInterrupts = this.layout.features?.externalInterrupts
    ? new ExternalInterrupts(this, this.core.clock)
    : undefined;

  override resetRegisters(): void {
    super.resetRegisters();
    this.state = initialState();
    this.externalInterrupts?.reset();
  }

  override onReset(): void {
    this.rules.reporter.cancel();
    this.onRestore();
  }

  override onRestore(): void {
    this.core.catchUp();
    this.core.reconfigure();
    this.updateListeners();
  }

  migrateState(saved: object | undefined): object {
    return { ...timer16RulesState(false), ...saved };
  }

  override isBusy(): boolean {
    return this.core.isBusy() || this.rules.reporter.pending;
  }

  override whyCannotRequest(interrupt: string): string | undefined {
    return this.externalInterrupts?.whyCannotRequest(interrupt);
  }

  protected override onWriteTBnRUN(_value: number, previous: number): void {
    const { core, state } = this;
    const { TBnRUN: run } = this.regs;
    core.catchUp();
    if (!run.fieldsIn(previous).TBnPRUN) state.prescalerStart = state.countedTo;
    if (!run.TBnRUN) state.count = 0;
    core.reconfigure();
    this.updateListeners();
    this.rules.onRunWritten(previous);
  }

  protected override onWriteTBnMOD(_value: number, previous: number): void {
    const { TBnMOD: mode } = this.regs;
    const { TBnCP0I, byte } = mode;
    // Fast path: firmware reads the counter by software capture, which writes the same mode again and again.
    if (byte !== previous) {
      this.onRestore();
      this.rules.reporter.check();
    }
    if (!TBnCP0I) this.rules.onSoftwareCapture();
    if (!TBnCP0I || !mode.fieldsIn(previous).TBnCP0I) this.capture(0);
  }

  protected override onWriteTBnFFCR(): void {
    this.core.catchUp();
    controlFlipFlop(this.state, FF0, this.regs.TBnFFCR.TBnFF0C);
    controlFlipFlop(this.state, FF1, this.regs.TBnFFCR.TBnFF1C);
    this.core.reconfigure();
    this.rules.reporter.check();
  }

  protected override onWriteTBnRG0L(): void {
    this.rules.onCompareWritten(0, 'low');
  }

  protected override onWriteTBnRG0H(): void {
    const { TBnRG0L, TBnRG0H, TBnRUN } = this.regs;
    this.core.catchUp();
    this.state.buffer = (TBnRG0H.TBnRG0H << this.lowWidth) | TBnRG0L.TBnRG0L;
    if (!TBnRUN.TBnRDE) this.state.compare = this.state.buffer;
    this.core.reconfigure();
    this.rules.onCompareWritten(0, 'high');
  }

  protected override onWriteTBnRG1L(): void {
    this.rules.onCompareWritten(1, 'low');
  }

  protected override onWriteTBnRG1H(): void {
    const { TBnRG1L, TBnRG1H } = this.regs;
    this.core.catchUp();
    this.state.period = (TBnRG1H.TBnRG1H << this.lowWidth) | TBnRG1L.TBnRG1L;
    this.core.reconfigure();
    this.rules.onCompareWritten(1, 'high');
  }

  protected override onReadTBnCP0L(): void {
    this.rules.onCaptureRead(0, 'low');
  }

  protected override onReadTBnCP0H(): void {
    this.rules.onCaptureRead(0, 'high');
  }

  protected override onReadTBnCP1L(): void {
    this.rules.onCaptureRead(1, 'low');
  }

  protected override onReadTBnCP1H(): void {
    this.rules.onCaptureRead(1, 'high');
  }

  get bufferValue(): number {
    return this.state.buffer;
  }

  get periodValue(): number {
    return this.state.period;
  }

  get settings(): number {
    const { TBnRUN, TBnMOD, TBnFFCR } = this.regs;
    return settingsOf(TBnRUN.byte, TBnMOD.byte, TBnFFCR.byte);
  }

  createStages(): Stages {
    const { TBnRUN: run, TBnMOD: mode } = this.regs;
    // The input pin is sampled with the prescaler's clock, so the prescaler must run even to count the pin's edges.
    const stage = run.TBnRUN && run.TBnPRUN ? this.stage() : undefined;
    const divisor = mode.quantityOf('TBnCLK');
    return {
      onPrescaler: stage && divisor ? [{ stage, divisor }] : [],
      onPin: mode.TBnCLK === 'PIN' ? stage : undefined,
    };
  }

  private stage(): Stage {
    const { TBnRUN: run, TBnMOD: mode, TBnFFCR: control } = this.regs;
    const { INTTBn0, INTTBn1, INTTBOFn } = this.interrupts;
    const { compare, buffer, period } = this.core;
    const counter = new Counter(this.width, mode.TBnCLE ? period : OVERFLOW);
    const reload = run.TBnRDE ? { buffer, at: period } : undefined;
    const inverts = (control.TBnE1T1 ? FF0 : 0) | (mode.TBnET1 ? FF1 : 0);
    const comparators = [
      new Comparator(counter, compare, { requests: INTTBn0, inverts: control.TBnE0T1 ? FF0 : 0 }, reload),
      new Comparator(counter, period, { requests: INTTBn1, inverts }),
      new Comparator(counter, OVERFLOW, { requests: INTTBOFn }),
    ];
    return { counter, comparators };
  }

  private onInput0(level: Level): void {
    const captures = this.regs.TBnMOD.TBnCPM;
    if (level === 1) this.core.countEdge();
    if (captures === 'IN0_EDGES' || (captures === 'IN0_IN1' && level === 1)) this.capture(level === 1 ? 0 : 1);
    this.rules.onEdge(0);
  }

  private capture(register: 0 | 1): void {
    const { regs, core } = this;
    if (!regs.TBnRUN.TBnPRUN || !core.clock.running) return;
    core.catchUp();
    this.rules.onCaptured(register);
    const high = this.state.count >> this.lowWidth;
    const low = this.state.count - (high << this.lowWidth);
    if (register === 0) {
      regs.TBnCP0L.TBnCP0L = low;
      regs.TBnCP0H.TBnCP0H = high;
      core.invert(regs.TBnFFCR.TBnC0T1 ? FF0 : 0);
    } else {
      regs.TBnCP1L.TBnCP1L = low;
      regs.TBnCP1H.TBnCP1H = high;
      core.invert((regs.TBnFFCR.TBnC1T1 ? FF0 : 0) | (regs.TBnMOD.TBnCT1 ? FF1 : 0));
    }
  }

  private updateListeners(): void {
    const { TBnCPM: captures, TBnCLK: source } = this.regs.TBnMOD;
    const sampling = this.regs.TBnRUN.TBnPRUN;
    this.input0.enabled = sampling && (source === 'PIN' || captures === 'IN0_IN1' || captures === 'IN0_EDGES');
    this.input1.enabled = sampling && captures === 'IN0_IN1';
    this.timerOutput.enabled = sampling && captures === 'TA1OUT_EDGES';
  }
}
