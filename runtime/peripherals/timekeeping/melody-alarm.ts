// The melody and alarm generator (TMP91C815 data sheet, section 3.15). It has two counters on the low-speed clock: one
// for the melody, and a free-running one for the alarm patterns and five interrupts. Both are computed from the time.
import { hex } from '../../../common/hex.js';
import { MelodyAlarmStub } from '../../../generated/peripherals/melody-alarm.js';
import type { Level } from '../../../generated/support/services.js';
import { AlarmPattern } from './alarm-pattern.js';
import { LazyOutput } from './lazy-output.js';
import { PeriodicRequest } from './periodic-request.js';
import { nextMultiple } from './ticks.js';

const PATTERNS = [1, 2, 3, 4, 5, 6, 7, 8] as const;
const INTERRUPTS = [0, 1, 2, 3, 4] as const;

/** The melody's counter, while it runs. */
interface Tone {
  /** The tick at which the counter was last zero, as of the last write to MELFL or MELFH. */
  clearedAt: number;
  /** The tick at which the flip-flop first inverts after that write. It then inverts once in each `halfPeriod`. */
  firstToggle: number;
  halfPeriod: number;
}

interface MelodyAlarmState {
  /** The melody's flip-flop, as of the last write to MELFL or MELFH. */
  flipFlop: Level;
  tone: Tone | null;
  /** The free-running count, as of the last write to MELALMC. It need not wrap, as each period divides its range. */
  count: number;
  /** The tick of that write. Null while the counter is stopped. */
  countingSince: number | null;
  /** The count at which the alarm pattern begins. */
  patternStart: number;
}

const resetState = (): MelodyAlarmState => ({
  flipFlop: 0,
  tone: null,
  count: 0,
  countingSince: null,
  patternStart: 0,
});

export class MelodyAlarm extends MelodyAlarmStub {
  state = resetState();
  /** The pattern that ALM selects. Cached from the register by `readPattern`. */
  private pattern: AlarmPattern | undefined = undefined;
  private readonly clock = this.services.clock('low');
  private readonly requests = INTERRUPTS.map(
    (n) =>
      new PeriodicRequest(this.clock, `request${n}`, this.interrupts[`INTALM${n}`], () =>
        this.regs.ALMINT[`IALM${n}E`]
          ? this.tickOf(nextMultiple(this.count, this.constants[`interruptTicks${n}`]))
          : Infinity,
      ),
  );
  /** It does nothing but keep a halted run going until a pattern that sounds only once has ended. */
  private readonly patternEnd = this.clock.createEvent('patternEnd', () => undefined);
  /** N may pass through 0 between the writes of its two halves, so 0 is reported only when the counter matches it. */
  private readonly zeroMatch = this.clock.createEvent('zeroMatch', () => this.reportZero());
  private readonly output = new LazyOutput(this.clock, this.signals.MLDALM, {
    level: () => (this.regs.MELALMC.MELALM ? this.melodyLevel : this.alarmLevel),
    nextEdge: () => (this.regs.MELALMC.MELALM ? this.nextToggle : this.nextAlarmEdge),
  });

  override onReset(): void {
    this.state = resetState();
    this.readPattern();
    this.zeroMatch.cancel();
    this.reschedule();
  }

  override onRestore(): void {
    this.readPattern();
    this.output.update();
  }

  override isBusy(): boolean {
    return (this.patternEnd.pending && this.clock.running) || this.requests.some(({ willWake }) => willWake);
  }

  protected override onWriteALM(byte: number): void {
    const { carrierTicks } = this.constants;
    // The pattern begins with a whole period of its tone, which comes from the free-running counter.
    this.state.patternStart = Math.ceil(this.count / carrierTicks) * carrierTicks;
    this.readPattern();
    if (!this.pattern && this.regs.ALM.byte !== 0) {
      const { name } = this.regs.ALM.layout;
      this.services.report('reserved-value', name, `${name} was given ${hex(byte, 2)}, but only one bit may be 1`);
    }
    this.reschedule();
  }

  protected override onWriteMELALMC(): void {
    const { state } = this;
    const { MELALMC } = this.regs;
    const { FC } = MELALMC;
    const runs = FC === 'RESTART' || FC === 'CLEAR_AND_START';
    state.count = this.count;
    state.countingSince = runs ? this.clock.ticks : null;
    if (FC === 'CLEAR' || FC === 'CLEAR_AND_START') state.count = state.patternStart = 0;
    MELALMC.FC = runs ? 'RESTART' : 'HOLD';
    this.reschedule();
  }

  protected override onWriteMELFL(): void {
    this.retune();
  }

  protected override onWriteMELFH(): void {
    this.retune();
  }

  protected override onWriteALMINT(): void {
    this.reschedule();
  }

  private reschedule(): void {
    for (const request of this.requests) request.schedule();
    const end = this.state.patternStart + (this.pattern?.end ?? Infinity);
    this.patternEnd.scheduleAt(end > this.count && !this.regs.MELALMC.MELALM ? this.tickOf(end) : Infinity);
    this.output.update();
  }

  private get count(): number {
    const { count, countingSince } = this.state;
    return countingSince === null ? count : count + this.clock.ticks - countingSince;
  }

  /** The tick at which the free-running counter reaches a count. Infinity while it is stopped. */
  private tickOf(count: number): number {
    return (this.state.countingSince ?? Infinity) + count - this.state.count;
  }

  private readPattern(): void {
    const { constants } = this;
    const [n, ...others] = PATTERNS.filter((each) => this.regs.ALM[`AL${each}`]);
    this.pattern =
      n && others.length === 0
        ? new AlarmPattern(
            constants.carrierTicks,
            constants[`burstTicks${n}`],
            constants[`burstCount${n}`],
            constants[`repeatTicks${n}`],
          )
        : undefined;
  }

  private get alarmLevel(): Level {
    const level = this.pattern?.levelAt(this.count - this.state.patternStart) ?? 0;
    return (level ^ Number(this.regs.MELALMC.ALMINV)) as Level;
  }

  private get nextAlarmEdge(): number {
    const { patternStart } = this.state;
    return this.tickOf(patternStart + (this.pattern?.nextEdgeAfter(this.count - patternStart) ?? Infinity));
  }

  /** How often the melody's flip-flop has inverted since the last write to MELFL or MELFH. */
  private get toggles(): number {
    const { tone } = this.state;
    return tone ? Math.max(Math.floor((this.clock.ticks - tone.firstToggle) / tone.halfPeriod) + 1, 0) : 0;
  }

  private get melodyLevel(): Level {
    return (this.state.flipFlop ^ (this.toggles % 2)) as Level;
  }

  private get nextToggle(): number {
    const { tone } = this.state;
    return tone ? tone.firstToggle + this.toggles * tone.halfPeriod : Infinity;
  }

  /** The tick at which the melody's counter was last zero. */
  private get melodyClearedAt(): number {
    const { tone } = this.state;
    if (!tone) return this.clock.ticks;
    return this.toggles > 0 ? this.nextToggle - tone.halfPeriod : tone.clearedAt;
  }

  /** Applies MELON and N. The comparator looks for equality, so a counter that is already past N must wrap first. */
  private retune(): void {
    const { state, melodyClearedAt: clearedAt } = this;
    const { MELFL, MELFH } = this.regs;
    const lowRange = 2 ** MELFL.layout.fields.ML.width;
    const range = lowRange * 2 ** MELFH.layout.fields.ML.width;
    const divisor = MELFH.ML * lowRange + MELFL.ML;
    const halfPeriod = divisor + this.constants.melodyExtraTicks;
    const match = clearedAt + halfPeriod;
    const firstToggle = match > this.clock.ticks ? match : match + nextMultiple(this.clock.ticks - match, range);
    state.flipFlop = this.melodyLevel;
    state.tone = MELFH.MELON ? { clearedAt, firstToggle, halfPeriod } : null;
    this.zeroMatch.scheduleAt(MELFH.MELON && divisor === 0 ? firstToggle : Infinity);
    this.output.update();
  }

  private reportZero(): void {
    const [high, low] = [this.regs.MELFH.layout.name, this.regs.MELFL.layout.name];
    this.services.report(
      'reserved-value',
      low,
      `the melody runs with a divisor of 0 in ${high} and ${low}; the least is 1`,
    );
  }
}
