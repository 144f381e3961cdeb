// The real-time clock (TMP91C815 data sheet, section 3.13). The time is stored only when a register is written, and is
// computed from the low-speed clock when it is read. So a second needs no event, and an alarm needs only one.
import { hex } from '../../../common/hex.js';
import { RealTimeClockStub, type PAGERFields } from '../../../generated/peripherals/real-time-clock.js';
import { extract, insert } from '../../../generated/support/fields.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type { Level } from '../../../generated/support/services.js';
import { fieldName } from '../rules/message-format.js';
import { Calendar, emptyAlarm, LEAP_CYCLE, matches, type Alarm, type Column, type DateTime } from './calendar.js';
import { LazyOutput } from './lazy-output.js';
import { PeriodicRequest } from './periodic-request.js';
import { nextMultiple } from './ticks.js';

interface RtcState {
  /** The time at the last write to any of the registers. */
  time: DateTime;
  /** The tick at which the divider was last zero, as of that write. */
  secondBegan: number;
  /** Whether a second has ended while ENATMR was 0. The circuit holds only one such carry. */
  carryHeld: boolean;
  is24Hour: boolean;
  alarm: Alarm;
}

/** The registers that have two pages, each with its field and its column. */
const PAGED = {
  SECR: ['SE', 'second'],
  MINR: ['MI', 'minute'],
  HOURR: ['HO', 'hour'],
  DAYR: ['WE', 'weekday'],
  DATER: ['DA', 'date'],
  MONTHR: ['MO', 'month'],
  YEARR: ['YE', 'year'],
} as const;

const isPaged = (register: string): register is keyof typeof PAGED => Object.hasOwn(PAGED, register);

export class RealTimeClock extends RealTimeClockStub {
  state: RtcState = {
    time: { second: 0, minute: 0, hour: 0, weekday: 0, date: 0, month: 0, year: 0, leap: 0 },
    secondBegan: 0,
    carryHeld: false,
    is24Hour: false,
    alarm: emptyAlarm(),
  };
  private readonly calendar12 = new Calendar(this.constants.afternoonOffset);
  private readonly calendar24 = new Calendar();
  private readonly clock = this.services.clock('low');
  private readonly request = new PeriodicRequest(this.clock, 'request', this.interrupts.INTRTC, () =>
    this.regs.PAGER.INTENA ? this.nextEdgeTo(0) : Infinity,
  );
  private readonly output = new LazyOutput(this.clock, this.signals.ALARM, {
    level: () => this.level,
    nextEdge: () => this.nextEdgeTo(this.level ? 0 : 1),
  });

  /** A reset clears INTENA, and nothing else (p202, p208). */
  override resetRegisters(): void {
    const { PAGER, RESTR } = this.regs;
    const kept = [PAGER.byte, RESTR.byte];
    super.resetRegisters();
    [PAGER.byte, RESTR.byte] = kept;
    PAGER.INTENA = false;
  }

  override onReset(): void {
    this.request.schedule();
    this.output.update();
  }

  override onRestore(): void {
    this.output.update();
  }

  override isBusy(): boolean {
    return this.request.willWake;
  }

  protected override hooksFor(register: string): RegisterHooks {
    if (!isPaged(register)) return super.hooksFor(register);
    const [name, column] = PAGED[register];
    const { layout } = this.regs[register];
    const field = layout.fields[name];
    return {
      peek: (stored) => insert(stored, field, this.regs.PAGER.PAGE ? this.readPage1(column) : this.now[column]),
      onWrite: (byte) => this.change(() => this.writeColumn(layout.name, column, extract(byte, field))),
    };
  }

  protected override onWritePAGER(_value: number, previous: number): void {
    const { state, calendar } = this;
    const { PAGER } = this.regs;
    const before = PAGER.fieldsIn(previous);
    this.checkEnableOrder(before);
    this.change(() => {
      if (PAGER.ENATMR && state.carryHeld) {
        state.time = calendar.after(state.time, 1);
        state.carryHeld = false;
      }
      if (PAGER.ADJUST && !PAGER.PAGE) state.time = calendar.rounded(state.time, this.constants.roundUpFrom);
      PAGER.ADJUST = false;
    }, before);
  }

  protected override onWriteRESTR(): void {
    const { RESTR } = this.regs;
    this.change(() => {
      if (RESTR.RSTTMR) this.state.secondBegan = this.clock.ticks;
      if (RESTR.RSTALM) this.state.alarm = emptyAlarm();
    });
  }

  private get calendar(): Calendar {
    return this.state.is24Hour ? this.calendar24 : this.calendar12;
  }

  /** The seconds that have ended since `state.time` was stored. */
  private get elapsed(): number {
    return Math.floor((this.clock.ticks - this.state.secondBegan) / this.constants.ticksPerSecond);
  }

  private get now(): DateTime {
    return this.regs.PAGER.ENATMR ? this.calendar.after(this.state.time, this.elapsed) : this.state.time;
  }

  /** Stores the present time, and applies a write. `before` is PAGER as it was until this write. */
  private change(apply: () => void, before: Readonly<PAGERFields> = this.regs.PAGER): void {
    const { state, elapsed } = this;
    if (before.ENATMR) state.time = this.calendar.after(state.time, elapsed);
    else if (elapsed > 0) state.carryHeld = true;
    state.secondBegan += elapsed * this.constants.ticksPerSecond;

    const rings = ({ INTENA, ENAALM }: Readonly<PAGERFields>): boolean =>
      INTENA && ENAALM && matches(state.time, state.alarm);
    const wasRinging = rings(before);
    apply();
    if (rings(this.regs.PAGER) && !wasRinging) this.interrupts.INTRTC.request();
    this.request.schedule();
    this.output.update();
  }

  private readPage1(column: Column): number {
    const { alarm, is24Hour } = this.state;
    switch (column) {
      case 'second':
        return 0;
      case 'month':
        return Number(is24Hour);
      case 'year':
        return this.now.leap;
      default:
        return alarm[column] ?? 0;
    }
  }

  private writeColumn(register: string, column: Column, value: number): void {
    const { state } = this;
    if (!this.regs.PAGER.PAGE) state.time[column] = this.checked(register, column, value);
    else if (column === 'month') state.is24Hour = value % 2 === 1;
    else if (column === 'year') state.time.leap = value % LEAP_CYCLE;
    else if (column !== 'second') state.alarm[column] = this.checked(register, column, value);
  }

  /** Either clock's hours are allowed, because firmware may choose the clock after it has set the time. */
  private checked(register: string, column: Column, value: number): number {
    if (!this.calendar24.allows(column, value) && !this.calendar12.allows(column, value)) {
      this.services.report(
        'reserved-value',
        register,
        `${register} was given ${hex(value, 2)}, which is no ${column} in BCD`,
      );
    }
    return value;
  }

  private checkEnableOrder(before: Readonly<PAGERFields>): void {
    const { PAGER } = this.regs;
    const other = (['ENATMR', 'ENAALM'] as const).find((field) => PAGER[field] && !before[field]);
    if (!other || !PAGER.INTENA || before.INTENA) return;
    const [first, second] = [fieldName(PAGER, other), fieldName(PAGER, 'INTENA')];
    const message = `${second} was set together with ${first}; set ${first} first, and ${second} in a second write`;
    this.services.report('forbidden-setting', second, message);
  }

  /** The level of ALARM. */
  private get level(): Level {
    if (!this.regs.PAGER.ENAALM) return this.clockLevelAt(this.clock.ticks - this.state.secondBegan);
    return matches(this.now, this.state.alarm) ? 0 : 1;
  }

  /** The tick at which ALARM next changes to this level, or Infinity. */
  private nextEdgeTo(level: Level): number {
    const { ENAALM, ENATMR } = this.regs.PAGER;
    const { secondBegan, alarm } = this.state;
    if (!ENAALM) return secondBegan + this.nextClockEdgeTo(level);
    if (!ENATMR) return Infinity;
    const { calendar, now } = this;
    const seconds = level ? calendar.secondsToMismatch(now, alarm) : calendar.secondsToNextMatch(now, alarm);
    return secondBegan + (this.elapsed + seconds) * this.constants.ticksPerSecond;
  }

  /** The periods of those clock outputs that are enabled. */
  private get clockPeriods(): number[] {
    const { DIS1HZ, DIS16HZ } = this.regs.RESTR;
    const { ticksPerSecond, fastOutputTicks } = this.constants;
    return [...(DIS1HZ ? [] : [ticksPerSecond]), ...(DIS16HZ ? [] : [fastOutputTicks])];
  }

  /** A clock output is high for the first half of its period, so the second changes at its rising edge (p210). */
  private clockLevelAt(count: number): Level {
    return this.clockPeriods.every((period) => count % period < period / 2) ? 1 : 0;
  }

  /** Like `nextEdgeTo`, for the clock outputs, and as a count from `secondBegan`. */
  private nextClockEdgeTo(level: Level): number {
    const { clockPeriods } = this;
    if (clockPeriods.length === 0) return Infinity;
    let count = this.clock.ticks - this.state.secondBegan;
    do count = Math.ceil(Math.min(...clockPeriods.map((period) => nextMultiple(count, period / 2))));
    while (this.clockLevelAt(count) !== level || this.clockLevelAt(count - 1) === level);
    return count;
  }
}
