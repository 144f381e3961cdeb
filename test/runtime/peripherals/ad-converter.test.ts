import { describe, expect, it } from 'vitest';
import { Tmp91c829 } from '../../../runtime/api/chips/tmp91c829.js';
import { picker } from '../../seeded.js';
import { boot, ENGINES } from '../firmware.js';
import { SLEEP, SPIN, stopwatch } from './stopwatch.js';

/** States a channel. */
const CONVERSION = 84;
const [EOCF, ADBF] = [0x80, 0x40];
const [SINGLE, SCAN, REPEAT, SCAN_REPEAT, REPEAT_FOUR] = [0x01, 0x03, 0x05, 0x07, 0x0d];
/** VREFON and I2AD. */
const ON = 0xc0;
const ADREG04 = 0x2a0;

/** 3 us at 36 MHz. */
const SETTLE = 'rept 27\n nop\n endm';

const voltsOf = (code) => (code * 5) / 1024;

describe.each(ENGINES)('the AD converter on the %s', (engine) => {
  /** Input n starts at the voltage whose code is 100 * (n + 1). */
  function start(control, mode, { before = '', then = SLEEP, vectors } = {}) {
    const code = `ld (ADMOD1),${control}\n ${SETTLE}\n ${before}\n go: ld (ADMOD0),${mode}\n ${then}`;
    const watch = stopwatch(code, { engine, vectors });
    for (let n = 0; n < 8; n++) watch.mcu.analog[`AN${n}`].set(voltsOf(100 * (n + 1)));
    return {
      ...watch,
      status: () => watch.mcu.sfr.ADMOD0.readByte() & (EOCF | ADBF),
      /** Null where no unread result is stored. */
      results: () => [0, 2, 4, 6].map((at) => watch.word(ADREG04 + at)).map((word) => (word & 1 ? word >> 6 : null)),
    };
  }

  describe('converting one channel once', () => {
    it.each([0, 1, 2, 3, 4, 5, 6, 7])('stores AN%i in its register after 84 states', (channel) => {
      const converter = start(ON | channel, SINGLE);
      converter.runTo(CONVERSION - 1);
      expect([converter.status(), converter.results()]).toEqual([ADBF, [null, null, null, null]]);
      converter.expectRequests('INTAD', CONVERSION);
      expect(converter.status()).toBe(EOCF);
      expect(converter.results()).toEqual([null, null, null, null].with(channel % 4, 100 * (channel + 1)));
      expect(converter.mcu.diagnostics).toEqual([]);
    });

    it.each([
      [-1, 0x003f],
      [0, 0x003f],
      [0.0024, 0x003f],
      [0.0025, 0x007f],
      [1.25, 0x403f],
      [2.5, 0x803f],
      [voltsOf(0x2a7), 0xa9ff],
      [5, 0xffff],
      [12, 0xffff],
    ])('gives firmware that polls %f V as the word %i', (volts, word) => {
      const then = 'poll: bit 7,(ADMOD0)\n jr z,poll\n ld wa,(ADREG04L)\n ld (1000h),wa\n halt';
      const converter = start(ON, SINGLE, { then });
      converter.mcu.analog.AN0.set(volts);
      converter.mcu.run();
      expect(converter.word(0x1000)).toBe(word);
    });

    it('cuts the span from VREFL to VREFH into 1,024 steps', () => {
      const converter = start(ON, SINGLE);
      const { AN0, VREFH, VREFL } = converter.mcu.analog;
      VREFH.set(3);
      VREFL.set(1);
      AN0.set(1.5);
      converter.runTo(CONVERSION);
      expect(converter.results()[0]).toBe(256);
    });

    it('holds the voltage that it found at the start', () => {
      const converter = start(ON, SINGLE);
      converter.mcu.analog.AN0.set(5, { after: '1ns' });
      converter.runTo(CONVERSION);
      expect(converter.results()[0]).toBe(100);
    });

    it.each(['ADREG04L', 'ADREG04H'])('clears EOCF and only its own stored flag when %s is read', (register) => {
      const converter = start(ON | 1, SCAN);
      converter.runTo(2 * CONVERSION);
      converter.mcu.sfr[register].readByte();
      expect([converter.status(), converter.results()]).toEqual([0, [null, 200, null, null]]);
    });

    it('is started by SET, since ADMOD0 allows read-modify-write (manual p195)', () => {
      const converter = stopwatch(`ld (ADMOD1),${ON}\n ${SETTLE}\ngo: set 0,(ADMOD0)\n ${SLEEP}`, { engine });
      converter.expectRequests('INTAD', CONVERSION);
      expect(converter.mcu.diagnostics).toEqual([]);
    });

    it('starts over when ADS is written again', () => {
      const converter = start(ON, SINGLE);
      converter.runTo(50);
      converter.mcu.sfr.ADMOD0.write(SINGLE);
      converter.expectRequests('INTAD', 50 + CONVERSION);
      converter.mcu.sfr.ADMOD0.write(SINGLE);
      expect(converter.status()).toBe(ADBF);
    });

    it('takes 84 states at any gear, which is 4.67 us at 36 MHz', () => {
      const [fast, slow] = [0, 4].map((gear) => start(ON, SINGLE, { before: `ld (SYSCR1),${gear}` }));
      for (const converter of [fast, slow]) converter.expectRequests('INTAD', CONVERSION);
      expect(fast.cycles() / 36).toBeCloseTo(4.67, 2);
      expect(slow.cycles()).toBe(16 * fast.cycles());
    });
  });

  it.each([
    [0, [100, null, null, null]],
    [2, [100, 200, 300, null]],
    [3, [100, 200, 300, 400]],
    [4, [500, null, null, null]],
    [7, [500, 600, 700, 800]],
  ])('scans up to AN%i once, and interrupts at the end', (channel, results) => {
    const converter = start(ON | channel, SCAN);
    const end = ((channel % 4) + 1) * CONVERSION;
    converter.runTo(end - 1);
    expect(converter.status()).toBe(ADBF);
    converter.expectRequests('INTAD', end);
    expect([converter.status(), converter.results()]).toEqual([EOCF, results]);
  });

  describe('repeating', () => {
    it('interrupts after each conversion of one channel, and stays busy', () => {
      const converter = start(ON | 5, REPEAT);
      converter.expectRequests('INTAD', CONVERSION, 2 * CONVERSION, 3 * CONVERSION);
      expect([converter.status(), converter.results()]).toEqual([EOCF | ADBF, [null, 600, null, null]]);
    });

    it('fills the four registers in turn with ITM0, and interrupts after each fourth', () => {
      const converter = start(ON | 6, REPEAT_FOUR);
      for (const n of [1, 2, 3]) {
        converter.runTo(n * CONVERSION - 1);
        converter.mcu.analog.AN6.set(voltsOf(n));
      }
      expect(converter.status()).toBe(EOCF | ADBF);
      converter.expectRequests('INTAD', 4 * CONVERSION);
      expect(converter.results()).toEqual([700, 1, 2, 3]);
      converter.expectRequests('INTAD', 8 * CONVERSION);
    });

    it('interrupts after each scan', () => {
      const converter = start(ON | 2, SCAN_REPEAT);
      converter.expectRequests('INTAD', 3 * CONVERSION, 6 * CONVERSION);
      expect([converter.status(), converter.results()]).toEqual([EOCF | ADBF, [100, 200, 300, null]]);
    });

    it.each([
      ['one channel', REPEAT, 0x00, [null, null, 300, null]],
      ['one channel into each register', REPEAT_FOUR, 0x08, [300, 300, 300, 300]],
      ['a scan', SCAN_REPEAT, 0x02, [100, 200, 300, null]],
      ['a scan, with SCAN cleared too', SCAN_REPEAT, 0x00, [100, 200, 300, null]],
    ])('stops repeating %s after the present conversion once REPEAT is 0', (_, mode, stop, results) => {
      const converter = start(ON | 2, mode);
      converter.runTo(4 * CONVERSION + 10);
      converter.mcu.sfr.ADMOD0.write(stop);
      converter.clear('INTAD');
      converter.runTo(5 * CONVERSION - 1);
      expect(converter.status() & ADBF).toBe(ADBF);
      converter.expectRequests('INTAD', 5 * CONVERSION);
      expect([converter.status(), converter.results()]).toEqual([EOCF, results]);
    });

    it.each([
      ['REPEAT is set again', 0x06, 3 * CONVERSION],
      ['a single scan is started', SCAN, 20 + 3 * CONVERSION],
    ])('scans to the end after all if %s', (_, mode, end) => {
      const converter = start(ON | 2, SCAN_REPEAT);
      converter.runTo(20);
      converter.mcu.sfr.ADMOD0.write(0x02);
      converter.mcu.sfr.ADMOD0.write(mode);
      converter.expectRequests('INTAD', end);
    });

    it('costs no event while nobody looks, and keeps its period and its results', () => {
      const converter = start(ON | 2, SCAN_REPEAT);
      const late = 3_000_000 * CONVERSION;
      converter.runTo(1000);
      expect(converter.mcu.system.scheduler.nextDue()).toBe(Infinity);
      converter.runTo(late + 1);
      converter.mcu.analog.AN0.set(5);
      converter.mcu.analog.AN1.set(5);
      converter.runTo(late + 2 * CONVERSION - 1);
      expect(converter.results()).toEqual([100, 200, 300, null]);
      converter.runTo(late + 2 * CONVERSION);
      expect(converter.results()).toEqual([100, 1023, 300, null]);
      converter.clear('INTAD');
      converter.expectRequests('INTAD', late + 3 * CONVERSION);
    });

    it('costs no event while firmware reads only the results', () => {
      const converter = start(ON, REPEAT, { then: 'again: ld wa,(ADREG04L)\n jr again' });
      converter.mcu.run('1ms');
      expect([converter.mcu.cpu.get('WA') >> 6, converter.mcu.system.scheduler.nextDue()]).toEqual([100, Infinity]);
    });

    it.each([
      ['one channel', REPEAT, 1],
      ['one channel with ITM0', REPEAT_FOUR, 1],
      ['a scan', SCAN_REPEAT, 3],
    ])('shows a hot loop EOCF on time for %s, although INTAD is never cleared', (_, mode, conversions) => {
      const then = `ld bc,500
        poll: bit 7,(ADMOD0)\n jr z,poll\n ld a,(ADREG04H)\n djnz bc,poll\n seen: halt`;
      const converter = start(ON | 2, mode, { then });
      converter.mcu.runUntilSymbol('seen');
      expect(converter.now() - 500 * conversions * CONVERSION).toBeGreaterThan(0);
      expect(converter.now() - 500 * conversions * CONVERSION).toBeLessThan(40);
    });

    it('shows a hot loop each new result', () => {
      const then = 'poll: cp (ADREG04H),80h\n jr ult,poll\n seen: halt';
      const converter = start(ON, REPEAT, { then });
      converter.mcu.analog.AN0.set(4, { after: '7ms' });
      converter.mcu.runUntilSymbol('seen');
      // 7 ms is 1,500 conversions. The next has sampled just before the change.
      expect(converter.now() - 1502 * CONVERSION).toBeGreaterThan(0);
      expect(converter.now() - 1502 * CONVERSION).toBeLessThan(25);
    });
  });

  describe('ADTRG', () => {
    it('starts a conversion as it falls, but not while one is under way', () => {
      const converter = start(ON | 0x08, 0x00);
      converter.drive('PA3', [20, 1], [100, 0], [120, 1], [140, 0]);
      converter.expectRequests('INTAD', 100 + CONVERSION);
      converter.drive('PA3', [200, 1], [300, 0]);
      converter.expectRequests('INTAD', 300 + CONVERSION);
    });

    it.each([
      ['without ADTRGE', ON],
      ['while IDLE2 has stopped the converter', 0x88],
    ])('is ignored %s', (_, control) => {
      const converter = start(control, 0x00);
      converter.drive('PA3', [50, 1], [100, 0]);
      expect(converter.status()).toBe(0);
    });
  });

  describe('during a HALT', () => {
    const vectors = { 0x20: 'woken' };
    const stoppers = [
      ['IDLE2 without I2AD', 0x80, 0x2c],
      ['IDLE1', ON, 0x28],
    ];

    it.each(stoppers)('%s aborts a single conversion for good', (_, control, haltMode) => {
      const converter = start(control, SINGLE, {
        vectors,
        before: `ld (SYSCR2),${haltMode}`,
        then: `halt\n woken:\n ${SPIN}`,
      });
      converter.drive('NMI', [1000, 0]);
      converter.runTo(2000);
      expect([converter.status(), converter.requested('INTAD')]).toEqual([0, false]);
    });

    it.each(stoppers)('%s makes a repeat start over on release', (_, control, haltMode) => {
      const then = `${'nop\n'.repeat(50)} halt\n woken: ld (ADMOD1),${ON | 2}\n ld (SYSCR2),2ch\n halt`;
      const converter = start(control | 2, SCAN_REPEAT, { vectors, before: `ld (SYSCR2),${haltMode}`, then });
      converter.drive('NMI', [1000, 0]);
      converter.expectRequests('INTAD', 1000 + 3 * CONVERSION);
    });

    it('wakes the CPU with I2AD set', () => {
      const then = 'halt\n di\n halt\n done: ld wa,(ADREG04L)\n srl 6,wa\n ld (1000h),wa\n reti';
      const converter = start(ON, SINGLE, { before: 'ld (INTE0AD),40h\n ei 0', then, vectors: { 0x9c: 'done' } });
      expect([converter.mcu.run(), converter.word(0x1000)]).toEqual(['halted', 100]);
    });

    it('lets the run end if it repeats and can wake nobody', () => {
      expect(start(ON, REPEAT).mcu.run()).toBe('halted');
    });
  });

  it('is stopped by a reset, which leaves the voltages alone', () => {
    const converter = start(ON, REPEAT);
    converter.runTo(50);
    converter.mcu.reset();
    expect([converter.status(), converter.mcu.analog.AN0.volts]).toEqual([0, voltsOf(100)]);
    expect(converter.mcu.system.scheduler.alarms.find(({ name }) => name === 'ADC.end').cycle).toBe(Infinity);
  });

  it('goes on from a snapshot, with the voltages that are still to come', () => {
    const converter = start(ON | 1, SCAN_REPEAT);
    converter.mcu.analog.AN1.set(2.5, { after: '1ms' });
    converter.runTo(1000);
    const resumed = new Tmp91c829({ engine, resume: converter.mcu.save() });
    for (const mcu of [converter.mcu, resumed]) {
      mcu.run('2ms');
      expect([...mcu.readMemory(ADREG04, 4)]).toEqual([0x3f, 25, 0x3f, 0x80]);
    }
  });

  it.each([
    ['VREFON is 0', 0x40, 5, 100],
    ['VREFH (0 V) is not above VREFL', ON, 0, 0],
  ])('reports a start while %s', (message, control, high, result) => {
    const converter = start(control, SINGLE);
    converter.mcu.analog.VREFH.set(high);
    converter.runTo(CONVERSION);
    expect(converter.mcu.diagnostics).toMatchObject([
      { code: 'no-reference', message: expect.stringContaining(message) },
    ]);
    expect(converter.results()[0]).toBe(result);
  });
});

it.each([1, 2, 3, 4, 5])('the converter gives the same whether or not it is looked at on the way (seed %i)', (seed) => {
  const [unseen, seen] = [false, true].map((looks) => {
    const pick = picker(seed);
    const { mcu, now, runTo, clear, requested } = stopwatch(`ld (ADMOD1),${ON}\ngo:\n${SLEEP}`);
    const actions = [
      () => mcu.sfr.ADMOD0.write(pick(16) | (pick(2) << 2)),
      () => mcu.sfr.ADMOD1.write(ON | pick(8)),
      () => mcu.analog[`AN${pick(8)}`].set(voltsOf(pick(1024)), { after: `${pick(100)}us` }),
      () => mcu.sfr[`ADREG${['04', '15', '26', '37'][pick(4)]}H`].readByte(),
      () => [...mcu.readMemory(ADREG04, 8)],
      () => clear('INTAD'),
    ];
    return Array.from({ length: 300 }, () => {
      for (const end = now() + pick(pick(2) ? 100 : 3000); now() < end;) {
        runTo(looks ? Math.min(end, now() + CONVERSION / 2) : end);
        if (looks) mcu.readMemory(ADREG04, 1);
      }
      return [mcu.sfr.ADMOD0.readByte(), requested('INTAD'), actions[pick(actions.length)]()];
    });
  });
  expect(unseen).toEqual(seen);
});

describe('analog inputs', () => {
  it('start at 0 V, with a reference from 0 to 5 V', () => {
    const volts = Object.values(new Tmp91c829().analog).map(({ name, volts }) => `${name}=${volts}`);
    expect(volts.join(' ')).toBe('AN0=0 AN1=0 AN2=0 AN3=0 AN4=0 AN5=0 AN6=0 AN7=0 VREFH=5 VREFL=0');
  });

  it('change at their times, in whatever order those were given', () => {
    const mcu = boot('halt');
    mcu.analog.AN2.set(2, { at: '2ms' });
    mcu.analog.AN2.set(1, { at: '1ms' });
    const volts = ['0.9ms', '0.2ms', '1ms'].map((time) => (mcu.run(time), mcu.analog.AN2.volts));
    expect(volts).toEqual([0, 1, 2]);
  });

  it.each([NaN, Infinity, '1.25', undefined])('refuse %s', (volts) => {
    expect(() => new Tmp91c829().analog.AN0.set(volts)).toThrow(/AN0 takes a number of volts/);
  });
});
