import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested } from '../../probes.js';
import { linesOf } from '../rules.js';
import { bench, expectToResume, IDLE1, IDLE2, SECOND, STOP } from './bench.js';

describe.each(ENGINES)('the clock timer (TMP91FY42 p222, %s)', (engine) => {
  const options = { engine, chip: 'tmp91fy42' };

  it.each([
    [0x01, 0.5],
    [0x03, 0.25],
    [0x05, 0.125],
    [0x07, 0.0625],
  ])('with RTCCR = %i, interrupts every %f s', (control, seconds) => {
    const { mcu, expectRequests } = bench(`ld (RTCCR),${control}`, options);
    expectRequests('INTRTC', ...[1, 2, 3].map((count) => count * seconds * SECOND));
    expect(codesOf(mcu)).toEqual([]);
  });

  it('clears its count when it is stopped, and keeps it when the period changes', () => {
    const { runTo, write, expectRequests } = bench('ld (RTCCR),7', options);
    runTo(2000);
    write({ RTCCR: 6 });
    runTo(5000);
    write({ RTCCR: 7 });
    expectRequests('INTRTC', 7048);
    write({ RTCCR: 3 });
    expectRequests('INTRTC', 5000 + 8192);
  });

  it('keeps its phase while nobody clears the request', () => {
    const { mcu, runTo, expectRequests } = bench('ld (RTCCR),7', options);
    runTo(5000);
    mcu.system.interrupts.line('INTRTC').clear();
    expectRequests('INTRTC', 3 * 2048);
  });

  it('stands still in STOP, and without a low-speed oscillator', () => {
    const { mcu, runTo } = bench('ld (RTCCR),7', { ...options, standby: STOP });
    runTo(SECOND);
    const unfitted = boot(linesOf('set 6,(SYSCR0) | ld (RTCCR),7 | halt'), { ...options, lowClock: 'none' });
    expect([unfitted.run(), isRequested(unfitted, 'INTRTC'), isRequested(mcu, 'INTRTC')]).toEqual([
      'halted',
      false,
      false,
    ]);
  });

  /** Firmware that sleeps through 120 interrupts. */
  const sleeper = (standby) => {
    const code = `set 6,(SYSCR0) | ld (SYSCR2),${standby} | ld (INTES2RTC),10h | ld (RTCCR),1 | ei 0 | ld b,120
      nap: halt | djnz b,nap | ld (RTCCR),0 | halt | tick: reti`;
    return boot(linesOf(code), { ...options, vectors: { [0x98]: 'tick' } });
  };

  it.each([IDLE2, IDLE1])('counts a minute of half seconds while the CPU sleeps (SYSCR2 = %i)', (standby) => {
    const mcu = sleeper(standby);
    expect([mcu.run(), codesOf(mcu)]).toEqual(['halted', []]);
    expect(mcu.seconds).toBeCloseTo(60, 3);
  });

  it('resumes from a snapshot in the middle of a period', () => {
    const mcu = sleeper(IDLE1);
    mcu.run('1.3s');
    expect(expectToResume({ mcu }, (each) => (each.run(), each.seconds))).toBeCloseTo(60, 3);
  });
});
