// A pair of 8-bit timers, such as TMRA01 (TMP91C829 manual, section 3.8). The even timer is TMRAx and the odd timer is
// TMRAy. This class turns the mode in the registers (8-bit, 16-bit, PPG or PWM) into counters and comparators, and
// `TimerCore` runs them.
import { Timer8Stub } from '../../../generated/peripherals/timer8.js';
import { Comparator, type Reload, type Stage } from './comparator.js';
import { Counter, type CompareValue } from './counter.js';
import { settingsOf, type Stages } from './timer-config.js';
import { TimerCore } from './timer-core.js';
import { controlFlipFlop, stoppedTimer } from './timer-state.js';
import { Timer8Rules } from './timer8-rules.js';
import { timer8RulesState, type Timer8State } from './timer8-state.js';

/** The bit of the pair's only flip-flop in `flipFlops`. */
const FLIP_FLOP = 1;

const initialState = (): Timer8State => ({ ...stoppedTimer(), halfWritten: false, ...timer8RulesState(false) });

export class Timer8 extends Timer8Stub {
  state = initialState();
  private readonly width = this.regs.TAxREG.layout.fields.TAxREG.width;
  private readonly core: TimerCore = new TimerCore(this, [this.signals.TAyOUT], this.signals.TAxTRG);
  private readonly input = this.signals.TAxIN.listen((level) => {
    if (level === 1) this.core.countEdge();
    this.rules.onEdge(level === 1);
  });
  private readonly rules: Timer8Rules = new Timer8Rules(this, 1 << this.width);

  override resetRegisters(): void {
    super.resetRegisters();
    this.state = initialState();
  }

  override onReset(): void {
    this.signals.TAxTRG.set(0);
    this.rules.reporter.cancel();
    this.onRestore();
  }

  override onRestore(): void {
    this.core.catchUp();
    this.core.reconfigure();
    this.updateListeners();
    this.rules.readMode();
  }

  migrateState(saved: object | undefined): object {
    return { ...timer8RulesState(true), ...saved };
  }

  override isBusy(): boolean {
    return this.core.isBusy() || this.rules.reporter.pending;
  }

  protected override onWriteTAxyRUN(_value: number, previous: number): void {
    const { core, state, width } = this;
    const { TAxyRUN: run } = this.regs;
    const evenBits = (1 << width) - 1;
    core.catchUp();
    if (!run.fieldsIn(previous).TAxyPRUN) state.prescalerStart = state.countedTo;
    if (!run.TAxRUN) state.count &= ~evenBits;
    if (!run.TAyRUN) state.count &= evenBits;
    core.reconfigure();
    this.updateListeners();
    this.rules.onRunWritten(previous);
  }

  protected override onWriteTAxyMOD(_value: number, previous: number): void {
    const period = this.regs.TAxyMOD.TAxyM === 'PWM' ? this.regs.TAxyMOD.quantityOf('PWMx') : undefined;
    this.core.catchUp();
    // In PWM mode only the period's bits of the counter make the overflow. Drop whole periods, which would delay it.
    const evenCount = this.state.count % (1 << this.width);
    if (period !== undefined) this.state.count -= evenCount - (evenCount % period);
    this.core.reconfigure();
    this.updateListeners();
    this.rules.onModeWritten(previous);
  }

  protected override onWriteTAxREG(value: number, previous: number): void {
    const { core, state, regs } = this;
    const isBuffered = regs.TAxyRUN.TAxRDE;
    const halfWritten = regs.TAxyMOD.TAxyM === 'TIMER16';
    // Fast path: a control loop often writes the same duty again, which does not change the double buffer.
    if (isBuffered && value === previous && halfWritten === state.halfWritten) return;
    const { TAxREG: count } = regs.TAxREG;
    core.catchUp();
    if (!isBuffered) state.compare = count;
    state.halfWritten = halfWritten;
    core.reconfigure();
    this.rules.onEvenWritten(count, isBuffered);
  }

  protected override onWriteTAyREG(): void {
    this.core.catchUp();
    this.state.halfWritten = false;
    this.core.reconfigure();
    this.rules.onOddWritten();
  }

  protected override onWriteTAyFFCR(): void {
    this.core.catchUp();
    controlFlipFlop(this.state, FLIP_FLOP, this.regs.TAyFFCR.TAyFFC);
    this.core.reconfigure();
  }

  get bufferValue(): number {
    return this.regs.TAxREG.TAxREG;
  }

  /** In 16-bit mode, the two registers together give the period. */
  get periodValue(): number {
    const { TAxyMOD, TAyREG } = this.regs;
    return TAxyMOD.TAxyM === 'TIMER16' ? (TAyREG.TAyREG << this.width) | this.state.compare : TAyREG.TAyREG;
  }

  get settings(): number {
    const { TAxyRUN, TAxyMOD, TAyFFCR, TAyREG } = this.regs;
    const in16BitMode = (this.state.halfWritten ? 1 : 0) | (TAyREG.TAyREG === 0 ? 2 : 0);
    return settingsOf(TAxyRUN.byte, TAxyMOD.byte, TAyFFCR.byte, in16BitMode);
  }

  createStages(): Stages {
    const { TAxyRUN: run, TAxyMOD: mode } = this.regs;
    const odd = run.TAyRUN ? this.oddStage() : undefined;
    const even = run.TAxRUN ? this.evenStage(mode.TAyCLK === 'CASCADE' ? odd : undefined) : undefined;
    const [evenDivisor, oddDivisor] = [mode.quantityOf('TAxCLK'), mode.quantityOf('TAyCLK')];
    const onPrescaler = [];
    if (run.TAxyPRUN && even && evenDivisor) onPrescaler.push({ stage: even, divisor: evenDivisor });
    if (run.TAxyPRUN && odd && oddDivisor) onPrescaler.push({ stage: odd, divisor: oddDivisor });
    return { onPrescaler, onPin: mode.TAxCLK === 'PIN' ? even : undefined };
  }

  private oddStage(): Stage | undefined {
    const mode = this.regs.TAxyMOD.TAxyM;
    if (mode !== 'TIMER8' && mode !== 'PWM') return undefined;
    const { period } = this.core;
    const counter = new Counter(this.width, period, this.width);
    const inverts = mode === 'TIMER8' && this.regs.TAyFFCR.TAyFFIS ? this.inversion : 0;
    return { counter, comparators: [new Comparator(counter, period, { requests: this.interrupts.INTTAy, inverts })] };
  }

  private evenStage(cascade: Stage | undefined): Stage | undefined {
    switch (this.regs.TAxyMOD.TAxyM) {
      case 'TIMER8':
        return this.intervalStage(cascade);
      case 'TIMER16':
        return this.timer16Stage();
      case 'PPG':
        return this.regs.TAxyRUN.TAyRUN ? this.ppgStage() : undefined;
      case 'PWM':
        return this.pwmStage(cascade);
    }
  }

  private intervalStage(clocks: Stage | undefined): Stage {
    const { compare } = this.core;
    const counter = new Counter(this.width, compare);
    const inverts = this.regs.TAyFFCR.TAyFFIS ? 0 : this.inversion;
    const effects = { requests: this.interrupts.INTTAx, inverts, pulses: this.signals.TAxTRG, clocks };
    return { counter, comparators: [new Comparator(counter, compare, effects)] };
  }

  private timer16Stage(): Stage {
    const { compare, period } = this.core;
    // While the odd timer is stopped, the high byte stays 0.
    const width = this.regs.TAxyRUN.TAyRUN ? 2 * this.width : this.width;
    if (this.state.halfWritten) return { counter: new Counter(width), comparators: [] };
    // A match of the low byte alone puts out a pulse, and does not clear the counter (TMP91C829 manual, p99).
    const lowByte = new Comparator(new Counter(this.width), compare, { pulses: this.signals.TAxTRG });
    if (period.value >= 1 << width) return { counter: new Counter(width), comparators: [lowByte] };
    const counter = new Counter(width, period);
    const both = new Comparator(counter, period, { requests: this.interrupts.INTTAy, inverts: this.inversion });
    return { counter, comparators: [lowByte, both] };
  }

  private ppgStage(): Stage {
    const { INTTAx, INTTAy } = this.interrupts;
    const { compare, period } = this.core;
    const counter = new Counter(this.width, period);
    const effects = { requests: INTTAx, inverts: this.inversion, pulses: this.signals.TAxTRG };
    const duty = new Comparator(counter, compare, effects, this.reloadAt(period));
    const end = new Comparator(counter, period, { requests: INTTAy, inverts: this.inversion });
    return { counter, comparators: [duty, end] };
  }

  private pwmStage(clocks: Stage | undefined): Stage | undefined {
    const value = this.regs.TAxyMOD.quantityOf('PWMx');
    if (value === undefined) return undefined;
    const period = { value };
    const counter = new Counter(this.width, period);
    const effects = { inverts: this.inversion, pulses: this.signals.TAxTRG, clocks };
    const duty = new Comparator(counter, this.core.compare, effects, this.reloadAt(period));
    const overflow = new Comparator(counter, period, { requests: this.interrupts.INTTAx, inverts: this.inversion });
    return { counter, comparators: [duty, overflow] };
  }

  private get inversion(): number {
    return this.regs.TAyFFCR.TAyFFIE ? FLIP_FLOP : 0;
  }

  private reloadAt(at: CompareValue): Reload | undefined {
    return this.regs.TAxyRUN.TAxRDE ? { buffer: this.core.buffer, at } : undefined;
  }

  private updateListeners(): void {
    this.input.enabled = this.regs.TAxyRUN.TAxRUN && this.regs.TAxyMOD.TAxCLK === 'PIN';
  }
}
