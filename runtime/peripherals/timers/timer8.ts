// A pair of 8-bit timers, such as TMRA01 (TMP91C829 manual, section 3.8). The even timer is TMRAx and the odd timer is
// TMRAy. This class turns the mode in the registers (8-bit, 16-bit, PPG or PWM) into counters and comparators, and
// `TimerCore` runs them.
import { Timer8Stub } from '../../../generated/peripherals/timer8.js';
import { extract, maskOf } from '../../../generated/support/fields.js';
import { Comparator, type Reload, type Stage } from './comparator.js';
import { Counter } from './counter.js';
import { TimerCore, type TimerConfig } from './timer-core.js';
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
    const { TAxRUN, TAyRUN, layout } = this.regs.TAxyRUN;
    this.core.reconfigure((state) => {
      if (!extract(previous, layout.fields.TAxyPRUN)) state.prescalerStart = state.countedTo;
      if (!TAxRUN) state.count &= ~maskOf({ shift: 0, width: this.width });
      if (!TAyRUN) state.count &= ~maskOf({ shift: this.width, width: this.width });
    });
    this.updateListeners();
    this.rules.onRunWritten(previous);
  }

  protected override onWriteTAxyMOD(_value: number, previous: number): void {
    const period = this.regs.TAxyMOD.TAxyM === 'PWM' ? this.regs.TAxyMOD.quantityOf('PWMx') : undefined;
    this.core.reconfigure((state) => {
      // In PWM mode the overflow is the carry out of the period's top bit. Clear the higher bits so they cannot delay
      // it.
      if (period !== undefined) state.count &= ~((1 << this.width) - period);
    });
    this.updateListeners();
    this.rules.onModeWritten(previous);
  }

  protected override onWriteTAxREG(value: number, previous: number): void {
    const isBuffered = this.regs.TAxyRUN.TAxRDE;
    const halfWritten = this.regs.TAxyMOD.TAxyM === 'TIMER16';
    // Fast path: a control loop often writes the same duty again, which does not change the double buffer.
    if (isBuffered && value === previous && halfWritten === this.state.halfWritten) return;
    const { TAxREG: count } = this.regs.TAxREG;
    this.core.reconfigure((state) => {
      if (!isBuffered) state.compare = count;
      this.state.halfWritten = halfWritten;
    });
    this.rules.onEvenWritten(count, isBuffered);
  }

  protected override onWriteTAyREG(): void {
    this.core.reconfigure(() => (this.state.halfWritten = false));
    this.rules.onOddWritten();
  }

  protected override onWriteTAyFFCR(): void {
    this.core.reconfigure((state) => controlFlipFlop(state, FLIP_FLOP, this.regs.TAyFFCR.TAyFFC));
  }

  readConfig(): TimerConfig {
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
    const top = this.regs.TAyREG.TAyREG;
    const counter = new Counter(this.width, top, this.width);
    const inverts = mode === 'TIMER8' && this.regs.TAyFFCR.TAyFFIS ? this.inversion : 0;
    return { counter, comparators: [new Comparator(counter, top, { requests: this.interrupts.INTTAy, inverts })] };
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
    const { compare } = this.state;
    const counter = new Counter(this.width, compare);
    const inverts = this.regs.TAyFFCR.TAyFFIS ? 0 : this.inversion;
    const effects = { requests: this.interrupts.INTTAx, inverts, pulses: this.signals.TAxTRG, clocks };
    return { counter, comparators: [new Comparator(counter, compare, effects)] };
  }

  private timer16Stage(): Stage {
    const { compare, halfWritten } = this.state;
    const top = (this.regs.TAyREG.TAyREG << this.width) | compare;
    // While the odd timer is stopped, the high byte stays 0.
    const width = this.regs.TAxyRUN.TAyRUN ? 2 * this.width : this.width;
    if (halfWritten) return { counter: new Counter(width), comparators: [] };
    // A match of the low byte alone puts out a pulse, and does not clear the counter (TMP91C829 manual, p99).
    const lowByte = new Comparator(new Counter(this.width), compare, { pulses: this.signals.TAxTRG });
    if (top >= 1 << width) return { counter: new Counter(width), comparators: [lowByte] };
    const counter = new Counter(width, top);
    const both = new Comparator(counter, top, { requests: this.interrupts.INTTAy, inverts: this.inversion });
    return { counter, comparators: [lowByte, both] };
  }

  private ppgStage(): Stage {
    const { INTTAx, INTTAy } = this.interrupts;
    const period = this.regs.TAyREG.TAyREG;
    const counter = new Counter(this.width, period);
    const effects = { requests: INTTAx, inverts: this.inversion, pulses: this.signals.TAxTRG };
    const duty = new Comparator(counter, this.state.compare, effects, this.reloadAt(period));
    const end = new Comparator(counter, period, { requests: INTTAy, inverts: this.inversion });
    return { counter, comparators: [duty, end] };
  }

  private pwmStage(clocks: Stage | undefined): Stage | undefined {
    const period = this.regs.TAxyMOD.quantityOf('PWMx');
    if (period === undefined) return undefined;
    const counter = new Counter(this.width, period);
    const effects = { inverts: this.inversion, pulses: this.signals.TAxTRG, clocks };
    const duty = new Comparator(counter, this.state.compare, effects, this.reloadAt(period));
    const overflow = new Comparator(counter, period, { requests: this.interrupts.INTTAx, inverts: this.inversion });
    return { counter, comparators: [duty, overflow] };
  }

  private get inversion(): number {
    return this.regs.TAyFFCR.TAyFFIE ? FLIP_FLOP : 0;
  }

  private reloadAt(at: number): Reload | undefined {
    return this.regs.TAxyRUN.TAxRDE ? { value: this.regs.TAxREG.TAxREG, at } : undefined;
  }

  private updateListeners(): void {
    this.input.enabled = this.regs.TAxyRUN.TAxRUN && this.regs.TAxyMOD.TAxCLK === 'PIN';
  }
}
