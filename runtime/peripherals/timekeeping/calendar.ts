// The RTC's chain of BCD counters, and its alarm comparator (TMP91C815 data sheet, section 3.13.4). A column changes
// only when a carry reaches it, and a column beyond its range counts on as if it held its last value.

/** The columns of page 0 as their registers show them, in BCD, and the leap year counter. */
export interface DateTime {
  second: number;
  minute: number;
  hour: number;
  weekday: number;
  date: number;
  month: number;
  year: number;
  /** The years since the last leap year. */
  leap: number;
}

export type Column = Exclude<keyof DateTime, 'leap'>;

/** The columns that the alarm compares, from the slowest to the fastest. */
const ALARM_COLUMNS = ['date', 'weekday', 'hour', 'minute'] as const;

type AlarmColumn = (typeof ALARM_COLUMNS)[number];

/** A column that is null matches any value. */
export type Alarm = Record<AlarmColumn, number | null>;

export const LEAP_CYCLE = 4;
const HALF_DAY = 12;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const FEBRUARY = 2;
/** The last value of each column, on the 24-hour clock. */
const LAST: Readonly<Record<Column, number>> = {
  second: 59,
  minute: 59,
  hour: 23,
  weekday: 6,
  date: 31,
  month: 12,
  year: 99,
};
/** Each date falls on each weekday within two years, so a longer search means that the alarm can never match. */
const MAX_SEARCH_STEPS = 1000;

const fromBcd = (bcd: number): number => (bcd >> 4) * 10 + (bcd & 0xf);
const toBcd = (value: number): number => (Math.floor(value / 10) << 4) | (value % 10);
const valueOf = (time: DateTime, column: Column): number => Math.min(fromBcd(time[column]), LAST[column]);

export const emptyAlarm = (): Alarm => ({ date: null, weekday: null, hour: null, minute: null });

const firstMismatch = (time: DateTime, alarm: Alarm): AlarmColumn | undefined =>
  ALARM_COLUMNS.find((column) => alarm[column] !== null && alarm[column] !== time[column]);

export const matches = (time: DateTime, alarm: Alarm): boolean => firstMismatch(time, alarm) === undefined;

/** Adds to a column that counts from 0, and returns the carry. */
function count(time: DateTime, column: Column, amount: number): number {
  if (amount === 0) return 0;
  const sum = valueOf(time, column) + amount;
  time[column] = toBcd(sum % (LAST[column] + 1));
  return Math.floor(sum / (LAST[column] + 1));
}

function daysInMonth(time: DateTime): number {
  const month = valueOf(time, 'month');
  return month === FEBRUARY && time.leap === 0 ? MONTH_DAYS[month - 1] + 1 : (MONTH_DAYS[month - 1] ?? LAST.date);
}

function beginNextMonth(time: DateTime): void {
  const month = valueOf(time, 'month');
  time.date = 1;
  time.month = toBcd((month % LAST.month) + 1);
  if (month < LAST.month) return;
  count(time, 'year', 1);
  time.leap = (time.leap + 1) % LEAP_CYCLE;
}

function countDays(time: DateTime, days: number): void {
  count(time, 'weekday', days);
  for (let left = days; left > 0;) {
    const restOfMonth = Math.max(daysInMonth(time) - fromBcd(time.date), 0);
    if (left <= restOfMonth) time.date = toBcd(fromBcd(time.date) + left);
    else beginNextMonth(time);
    left -= restOfMonth + 1;
  }
}

/** The arithmetic of the 12-hour or the 24-hour clock. */
export class Calendar {
  /** `noon` is the number that the hour column shows at noon. */
  constructor(private readonly noon: number = HALF_DAY) {}

  /** Whether the value is BCD, and no greater than the column's last value. */
  allows(column: Column, bcd: number): boolean {
    const value = fromBcd(bcd);
    if (toBcd(value) !== bcd) return false;
    if (column !== 'hour') return value <= LAST[column];
    return value < HALF_DAY || (value >= this.noon && value < this.noon + HALF_DAY);
  }

  /** The time that is this many seconds later. */
  after(start: DateTime, seconds: number): DateTime {
    const time = { ...start };
    const hours = count(time, 'minute', count(time, 'second', seconds));
    if (hours === 0) return time;
    const sum = this.hourOfDay(time) + hours;
    const hour = sum % (2 * HALF_DAY);
    time.hour = toBcd(hour < HALF_DAY ? hour : hour - HALF_DAY + this.noon);
    countDays(time, Math.floor(sum / (2 * HALF_DAY)));
    return time;
  }

  /** The start of this minute, or of the next one if the second is `roundUpFrom` or more. */
  rounded(time: DateTime, roundUpFrom: number): DateTime {
    if (valueOf(time, 'second') < roundUpFrom) return { ...time, second: 0 };
    return this.after(time, this.secondsToCarry(time, 'minute'));
  }

  /** The seconds until the alarm stops matching. It is 0 if the alarm does not match, and may be Infinity. */
  secondsToMismatch(time: DateTime, alarm: Alarm): number {
    if (!matches(time, alarm)) return 0;
    const changes = ALARM_COLUMNS.map((column) =>
      alarm[column] === null ? Infinity : this.secondsToCarry(time, column),
    );
    return Math.min(...changes);
  }

  /** The seconds until the alarm next begins to match, after any present match has ended. It may be Infinity. */
  secondsToNextMatch(start: DateTime, alarm: Alarm): number {
    let seconds = this.secondsToMismatch(start, alarm);
    for (let step = 0; step < MAX_SEARCH_STEPS && seconds !== Infinity; step++) {
      const time = this.after(start, seconds);
      const column = firstMismatch(time, alarm);
      if (column === undefined) return seconds;
      seconds += this.secondsToCarry(time, column);
    }
    return Infinity;
  }

  /** The seconds until a carry reaches this column. */
  private secondsToCarry(time: DateTime, column: AlarmColumn): number {
    const hours = column === 'date' || column === 'weekday' ? LAST.hour - this.hourOfDay(time) : 0;
    const minutes = column === 'minute' ? 0 : LAST.minute - valueOf(time, 'minute');
    return (hours * 60 + minutes + 1) * 60 - valueOf(time, 'second');
  }

  private hourOfDay(time: DateTime): number {
    const hour = fromBcd(time.hour);
    return hour < this.noon ? Math.min(hour, HALF_DAY - 1) : Math.min(hour - this.noon + HALF_DAY, LAST.hour);
  }
}
