import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested, runCycles } from '../../probes.js';
import { linesOf, reportsAfter } from '../rules.js';
import { bench, edgeCycles, expectToResume, IDLE1, SECOND, STOP } from './bench.js';

const [MINUTE, HOUR, DAY] = [60 * SECOND, 3600 * SECOND, 86400 * SECOND];
const COLUMNS = ['YEARR', 'MONTHR', 'DATER', 'DAYR', 'HOURR', 'MINR', 'SECR'];
const ALARM_PIN = 'ld (PDFC),40h';

/** Firmware that sets a time such as `'24-02-28 3 23:59:58'`, where 3 is the weekday, and starts the clock. */
function setTime(text, { hours24 = 1, leap = 0 } = {}) {
  const writes = text.split(/\W/).map((digits, index) => `ld (${COLUMNS[index]}),${digits}h`);
  const settings = `ld (PAGER),1 | ld (MONTHR),${hours24} | ld (YEARR),${leap} | ld (PAGER),0`;
  return `${settings} | ${writes.join(' | ')} | ld (RESTR),0e0h | ld (PAGER),8`;
}

function timeOf(mcu) {
  const [year, month, date, day, ...clock] = COLUMNS.map((name) =>
    mcu.sfr[name].readByte().toString(16).padStart(2, '0'),
  );
  return `${year}-${month}-${date} ${Number(day)} ${clock.join(':')}`;
}

/** Firmware that sets these columns of the alarm, and enables it in the order of p208. */
const setAlarm = (columns) =>
  [
    'ld (PAGER),9 | ld (RESTR),0d0h',
    ...Object.entries(columns).map(([name, value]) => `ld (${name}),${value}`),
    'ld (PAGER),0ch | ld (PAGER),8ch',
  ].join(' | ');

describe.each(ENGINES)('the real-time clock (TMP91C815 p200-213, %s)', (engine) => {
  const options = { engine, chip: 'tmp91c815' };
  const start = (code, more) => bench(code, { ...options, ...more });

  describe('the calendar', () => {
    it.each([
      ['01-01-01 1 00:00:09', '01-01-01 1 00:00:10', {}],
      ['01-01-01 1 09:59:59', '01-01-01 1 10:00:00', {}],
      ['01-01-06 6 23:59:59', '01-01-07 0 00:00:00', {}],
      ['01-04-30 1 23:59:59', '01-05-01 2 00:00:00', {}],
      ['01-05-30 3 23:59:59', '01-05-31 4 00:00:00', {}],
      ['01-09-30 0 23:59:59', '01-10-01 1 00:00:00', {}],
      ['01-02-28 3 23:59:59', '01-03-01 4 00:00:00', { leap: 1 }],
      ['04-02-28 6 23:59:59', '04-02-29 0 00:00:00', { leap: 0 }],
      ['04-02-29 0 23:59:59', '04-03-01 1 00:00:00', { leap: 0 }],
      ['99-12-31 5 23:59:59', '00-01-01 6 00:00:00', { leap: 3 }],
      ['01-01-01 1 11:59:59', '01-01-01 1 20:00:00', { hours24: 0 }],
      ['01-01-01 1 29:59:59', '01-01-01 1 30:00:00', { hours24: 0 }],
      ['01-01-01 1 31:59:59', '01-01-02 2 00:00:00', { hours24: 0 }],
    ])('goes from %s to %s one second after the divider is cleared', (before, after, settings) => {
      const { mcu, runTo } = start(setTime(before, settings));
      const times = [SECOND - 1, SECOND].map((tick) => (runTo(tick), timeOf(mcu)));
      expect([times, codesOf(mcu)]).toEqual([[before, after], []]);
    });

    it('agrees with the Gregorian calendar for five years in IDLE1, and counts the years since a leap year', () => {
      const { mcu, runTo, write, read } = start(setTime('23-01-01 0 00:00:00', { leap: 3 }), { standby: IDLE1 });
      for (let seconds = 0; seconds < 5 * 365 * 86400; seconds += 1_234_567) {
        const date = new Date(Date.UTC(2023, 0, 1, 0, 0, seconds));
        runTo(seconds * SECOND);
        expect(timeOf(mcu)).toBe(date.toISOString().slice(2, 19).replace('T', ` ${date.getUTCDay()} `));
        write({ PAGER: 9 });
        expect(read('YEARR')).toEqual([date.getUTCFullYear() % 4]);
        write({ PAGER: 8 });
      }
    });

    it('has two pages, of which page 1 has fewer bits', () => {
      const page1 = 'ld (PAGER),9 | ld (SECR),59h | ld (MINR),15h | ld (MONTHR),1fh | ld (YEARR),0feh';
      const { mcu, read, write } = start(`${setTime('01-02-03 4 05:06:07')} | ${page1}`);
      expect(read('SECR', 'MINR', 'MONTHR', 'YEARR', 'PAGER')).toEqual([0, 0x15, 1, 2, 9]);
      write({ PAGER: 8 });
      expect(timeOf(mcu)).toBe('01-02-03 4 05:06:07');
    });

    it.each([
      ['01-12-31 1 23:59:29', 0x18, '01-12-31 1 23:59:00'],
      ['01-12-31 1 23:59:30', 0x18, '02-01-01 2 00:00:00'],
      ['01-12-31 1 23:59:30', 0x19, '01-12-31 1 23:59:30'],
    ])('at %s, a PAGER of %i adjusts the time to %s (p208)', (before, pager, after) => {
      const { mcu } = start(`${setTime(before)} | ld (PAGER),${pager} | ld a,(PAGER) | ld (PAGER),8`);
      expect([timeOf(mcu), mcu.cpu.get('A')]).toEqual([after, pager - 0x10]);
    });

    it('begins a whole second when the divider is cleared, but not when the time is written (p211)', () => {
      const { runTo, write, read } = start(setTime('01-01-01 1 00:00:00'));
      runTo(20000);
      write({ RESTR: 0xe0 });
      runTo(30000);
      write({ SECR: 0x30 });
      expect([SECOND - 1, SECOND].flatMap((tick) => (runTo(20000 + tick), read('SECR')))).toEqual([0x30, 0x31]);
    });

    it.each([
      [0.9, 0],
      [1.1, 1],
      [5.1, 1],
    ])('when it is disabled for %f s, makes up %i s afterwards (p212)', (seconds, carried) => {
      const { runTo, write, read } = start(`${setTime('01-01-01 1 00:00:00')} | ld (PAGER),0`);
      runTo(Math.round(seconds * SECOND));
      expect(read('SECR')).toEqual([0]);
      write({ PAGER: 8 });
      expect(read('SECR')).toEqual([carried]);
    });

    it('shows firmware that polls SECR each new second', () => {
      const poll = 'ld b,0 | again: cp (SECR),b | jr z,again | inc b | cp b,3 | jr nz,again | halt';
      const mcu = boot(linesOf(`set 6,(SYSCR0) | ${setTime('01-01-01 1 00:00:00')} | ld (SYSCR1),4 | ${poll}`), {
        ...options,
        clock: '2MHz',
      });
      expect(mcu.run()).toBe('halted');
      expect(mcu.seconds).toBeCloseTo(3, 1);
    });

    it('keeps everything but INTENA through a reset', () => {
      const { mcu, runTo, read, write } = start(`${setTime('01-02-03 4 05:06:07')} | ${setAlarm({ MINR: 0x15 })}`);
      runTo(2 * SECOND);
      mcu.reset();
      expect([timeOf(mcu), read('PAGER')]).toEqual(['01-02-03 4 05:06:09', [0x0c]]);
      write({ PAGER: 9 });
      expect(read('MINR', 'MONTHR')).toEqual([0x15, 1]);
    });

    it('counts on while the RESET pin is low', () => {
      const { mcu, runTo } = start(setTime('01-02-03 4 05:06:07'));
      mcu.pins.RESET.drive(0);
      runTo(3 * SECOND);
      expect(timeOf(mcu)).toBe('01-02-03 4 05:06:10');
    });

    it('stands still in STOP', () => {
      const { mcu, runTo } = start(setTime('01-02-03 4 05:06:07'), { standby: STOP });
      runTo(MINUTE);
      expect(timeOf(mcu)).toBe('01-02-03 4 05:06:07');
    });
  });

  describe('the alarm (p213)', () => {
    /** A Monday. */
    const NEW_YEAR = setTime('01-01-01 1 00:00:00', { leap: 1 });

    it('rings at noon every day, and holds ALARM low for that minute', () => {
      const { edges } = start(`${NEW_YEAR} | ${setAlarm({ HOURR: 0x12, MINR: 0 })} | ld (PAGER),0ch | ${ALARM_PIN}`);
      expect(edges('ALARM', 2 * DAY)).toEqual([
        [12 * HOUR, 0],
        [12 * HOUR + MINUTE, 1],
        [36 * HOUR, 0],
        [36 * HOUR + MINUTE, 1],
      ]);
    });

    it.each([
      [{ MINR: 0x15 }, [15 * MINUTE, 75 * MINUTE]],
      [{ HOURR: 0x23 }, [23 * HOUR, 47 * HOUR]],
      [{ DAYR: 0 }, [6 * DAY, 13 * DAY]],
      [{ DATER: 0x31, MINR: 1 }, [30 * DAY + MINUTE, 30 * DAY + 61 * MINUTE]],
      [{ DATER: 0x31 }, [30 * DAY, 89 * DAY]],
      // The Fridays 13 April and 13 July 2001, and 13 September 2002.
      [{ DATER: 0x13, DAYR: 5 }, [102 * DAY, 193 * DAY, 620 * DAY]],
    ])('with only %j set, takes any value in the other columns', (columns, times) => {
      start(`${NEW_YEAR} | ${setAlarm(columns)}`, { standby: IDLE1 }).expectRequests('INTRTC', ...times);
    });

    it('compares the afternoon bit on the 12-hour clock', () => {
      const code = `${setTime('01-01-01 1 00:00:00', { hours24: 0 })} | ${setAlarm({ HOURR: 0x21 })}`;
      start(code).expectRequests('INTRTC', 13 * HOUR, 37 * HOUR);
    });

    it('matches at once and for ever when no column is set', () => {
      const { mcu } = start(`${NEW_YEAR} | ${setAlarm({ MINR: 5 })} | ${setAlarm({})} | ${ALARM_PIN}`);
      expect([isRequested(mcu, 'INTRTC'), mcu.pins.ALARM.level]).toEqual([true, 0]);
      mcu.system.interrupts.line('INTRTC').clear();
      expect([mcu.run(), mcu.pins.ALARM.level]).toEqual(['halted', 0]);
    });

    it('drives the pin but does not interrupt while INTENA is 0', () => {
      const { mcu, runTo } = start(`${NEW_YEAR} | ${setAlarm({ MINR: 1 })} | ld (PAGER),0ch | ${ALARM_PIN}`);
      const levels = [MINUTE - 1, MINUTE].map((tick) => (runTo(tick), mcu.pins.ALARM.level));
      expect([levels, isRequested(mcu, 'INTRTC')]).toEqual([[1, 0], false]);
    });

    it('lets the run end if it can never match', () => {
      const { mcu, now } = start(`${NEW_YEAR} | ${setAlarm({ DATER: 0 })}`);
      expect([mcu.run(), now()]).toEqual(['halted', 0]);
    });

    it('wakes the chip after more than a year in IDLE1, also from a snapshot', () => {
      const sleep = `ld (SYSCR2),${IDLE1} | halt | ld (PAGER),8 | ld (INTCLR),1dh | halt`;
      const setUp = `${setTime('01-07-14 6 00:00:00', { leap: 1 })} | ${setAlarm({ DATER: 0x13, DAYR: 5 })}`;
      const code = `set 6,(SYSCR0) | ${setUp} | ${sleep}`;
      const mcu = boot(linesOf(code), options);
      mcu.run('1000.3s');
      const [time] = expectToResume({ mcu }, (each) => (each.run(), [timeOf(each), each.cycles]));
      expect([time, codesOf(mcu)]).toEqual(['02-09-13 5 00:00:00', []]);
    });
  });

  describe('the clock outputs (p210, p213)', () => {
    const output = (restr, pager = 0x08) =>
      start(`ld (RESTR),${restr} | ld (PAGER),8 | ld (PAGER),${pager} | ${ALARM_PIN}`);

    it.each([
      [0x60, SECOND],
      [0xa0, SECOND / 16],
    ])('with RESTR = %i, have a period of %i, and interrupt at the falling edge', (restr, period) => {
      const halves = [1, 2, 3, 4].map((count) => [(count * period) / 2, 1 - (count % 2)]);
      expect(output(restr).edges('ALARM', 2 * period)).toEqual(halves);
      output(restr, 0x88).expectRequests('INTRTC', period / 2, 1.5 * period);
    });

    it('are low while either is low, if both are enabled', () => {
      const edges = output(0x20).edges('ALARM', SECOND);
      expect([edges.length, ...edges.slice(-2)]).toEqual([16, [15 * 1024, 0], [SECOND, 1]]);
    });

    it('give way to the alarm', () => {
      const { mcu, edges } = start(
        `ld (RESTR),70h | ld (PAGER),1 | ld (MINR),1 | ld (PAGER),0ch | ld (PAGER),8ch | ${ALARM_PIN}`,
      );
      expect([edges('ALARM', 2 * SECOND), isRequested(mcu, 'INTRTC')]).toEqual([[], false]);
    });

    it('resume from a snapshot', () => {
      const { mcu } = output(0xa0);
      runCycles(mcu, 700_000);
      expect(expectToResume({ mcu }, (each) => edgeCycles(each, 'ALARM', 4096))).toHaveLength(4);
    });
  });

  it.each([
    ['ld (SECR),59h | ld (HOURR),31h | ld (DAYR),6 | ld (DATER),31h | ld (MONTHR),12h | ld (YEARR),99h', []],
    ['ld (SECR),60h', ['reserved-value: SECR was given 0x60, which is no second in BCD']],
    ['ld (PAGER),1 | ld (MINR),10', ['reserved-value: MINR was given 0x0A, which is no minute in BCD']],
    ['ld (HOURR),32h', ['reserved-value: HOURR was given 0x32, which is no hour in BCD']],
    ['ld (PAGER),0ch | ld (PAGER),8ch', []],
    ['ld (PAGER),8ch', [expect.stringMatching(/^forbidden-setting: PAGER.INTENA was set together with PAGER.ENATMR/)]],
    ['set 0,(PAGER)', [expect.stringMatching(/^read-modify-write/)]],
    ['ld (RESTR),0c1h', [expect.stringMatching(/^wrong-fixed-bit/)]],
  ])('checks %s', (code, reports) => {
    expect(reportsAfter(code, options)).toEqual(reports);
  });
});
