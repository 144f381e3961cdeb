import { describe, expect, it } from 'vitest';
import { ENGINES } from '../../firmware.js';
import { codesOf, isRequested } from '../../probes.js';
import { reportsAfter } from '../rules.js';
import { bench, edgeCycles, expectToResume, IDLE1, SECOND, STOP } from './bench.js';

const inMilliseconds = (ticks) => (ticks * 1000) / SECOND;

/** The start and length of each burst of 4096 Hz, in milliseconds. A burst begins half a period before it rises. */
function burstsIn(edges) {
  const bursts = [];
  for (const [index, [time]] of edges.entries()) {
    if (time - edges[index - 1]?.[0] === 4) bursts.at(-1)[1] += 4;
    else bursts.push([time - 4, 4]);
  }
  return bursts.map((burst) => burst.map(inMilliseconds));
}

const everySecond = (count, length) =>
  [0, 1000].flatMap((second) => Array.from({ length: count }, (_, index) => [second + 2 * index * length, length]));

describe.each(ENGINES)('the melody and alarm generator (TMP91C815 p232-237, %s)', (engine) => {
  const options = { engine, chip: 'tmp91c815' };
  const start = (code, more) => bench(`ld (PDFC),80h | ${code}`, { ...options, standby: IDLE1, ...more });
  const melody = (n, more) => start(`ld (MELALMC),1 | ld (MELFL),${n & 0xff} | ld (MELFH),${0x80 | (n >> 8)}`, more);
  const alarm = (pattern, control = 0xc0) => start(`ld (MELALMC),${control} | ld (ALM),${pattern}`);

  describe('the melody', () => {
    it.each([
      [0x001, 5461],
      [0x03c, 264],
      [0x023, 443],
      [0xfff, 4],
    ])('with N = %i, sounds at %i Hz', (n, hertz) => {
      const { mcu, edges } = melody(n);
      const found = edges('MLDALM', 4 * (n + 2));
      expect(found).toEqual([1, 2, 3, 4].map((count) => [count * (n + 2), count % 2]));
      expect([Math.round(SECOND / found[1][0]), codesOf(mcu)]).toEqual([hertz, []]);
    });

    it('has the same level when the pin is only read', () => {
      const { mcu, runTo } = melody(0x23);
      expect([3700 - 1, 3700, 3737].map((tick) => (runTo(tick), mcu.pins.PD7.level))).toEqual([1, 0, 1]);
    });

    it('keeps its level while it is stopped, and starts again from 0', () => {
      const { runTo, write, edges } = melody(8);
      runTo(15);
      write({ MELFH: 0 });
      expect(edges('PD7', 100)).toEqual([]);
      write({ MELFH: 0x80 });
      expect(edges('PD7', 115)).toEqual([[110, 0]]);
    });

    it.each([
      [48, 150],
      [18, 120 + 4096],
    ])('when N falls from 98 to %i at the count 30, next inverts at %i', (n, time) => {
      const { runTo, write, edges } = melody(98);
      runTo(130);
      write({ MELFL: n });
      expect(edges('PD7', time + n + 2)).toEqual([
        [time, 0],
        [time + n + 2, 1],
      ]);
    });

    it('appears inverted at PD6 while its latch is 0, and ignores ALMINV', () => {
      const { mcu, write, edges } = melody(8);
      write({ PD: 0xbf, PDFC: 0xc0, MELALMC: 0x21 });
      expect([edges('PD6', 15), mcu.pins.PD7.level]).toEqual([[[10, 0]], 1]);
    });

    it('counts as routed while either PD6 or PD7 carries it', () => {
      const { mcu, write } = melody(8);
      const routedWith = (PDFC) => {
        write({ PD: 0xbf, PDFC });
        return mcu.system.wires.get('MLDALM').routed;
      };
      expect([0xc0, 0x40, 0x80, 0x00].map(routedWith)).toEqual([true, true, true, false]);
    });

    it('stands still in STOP', () => {
      const { mcu, runTo } = melody(8, { standby: STOP });
      runTo(15);
      expect(mcu.pins.PD7.level).toBe(0);
    });
  });

  describe('the alarm', () => {
    it.each([
      [0x00, []],
      [0x01, [[0, 2000]]],
      [0x02, everySecond(8, 31.25)],
      [0x04, [[0, 500]]],
      [0x08, everySecond(2, 62.5)],
      [0x10, everySecond(3, 62.5)],
      [0x20, [[0, 62.5]]],
      [
        0x40,
        [
          [0, 62.5],
          [125, 62.5],
        ],
      ],
      [0x80, [[0, 250]]],
    ])('sounds the pattern %i as on p237', (pattern, bursts) => {
      const { mcu, edges } = alarm(pattern);
      expect([burstsIn(edges('MLDALM', 2 * SECOND)), codesOf(mcu)]).toEqual([bursts, []]);
    });

    it('is inverted by ALMINV', () => {
      const { mcu, edges } = alarm(0x20, 0xe0);
      expect([edges('PD7', SECOND).slice(0, 2), mcu.pins.PD7.level]).toEqual([
        [
          [4, 0],
          [8, 1],
        ],
        1,
      ]);
    });

    it('starts again at each write to ALM, and when the counter is cleared', () => {
      const { runTo, write, edges } = alarm(0x20);
      runTo(SECOND - 3);
      write({ ALM: 0x20 });
      expect(burstsIn(edges('PD7', 2 * SECOND))).toEqual([[1000, 62.5]]);
      write({ MELALMC: 0xc0 });
      expect(burstsIn(edges('PD7', 3 * SECOND))).toEqual([[2000, 62.5]]);
    });

    it('waits for the counter to start', () => {
      const { write, edges } = alarm(0x80, 0x80);
      expect(edges('PD7', SECOND)).toEqual([]);
      write({ MELALMC: 0x40 });
      expect(burstsIn(edges('PD7', 2 * SECOND))).toEqual([[1000, 250]]);
    });

    it('keeps a halted run going until a single pattern has ended, but not for an endless one', () => {
      const ends = [0x80, 0x02].map((pattern) => alarm(pattern)).map(({ mcu, now }) => [mcu.run(), now()]);
      expect(ends).toEqual([
        ['halted', SECOND / 4],
        ['halted', 0],
      ]);
    });
  });

  describe('the free-running counter', () => {
    it.each([8192, 512, 64, 2, 1].map((hertz, n) => [n, hertz]))('requests INTALM%i at %i Hz', (n, hertz) => {
      const { mcu, expectRequests } = start(`ld (ALMINT),${1 << n} | ld (MELALMC),0c0h`);
      expectRequests(`INTALM${n}`, ...[1, 2, 3].map((count) => (count * SECOND) / hertz));
      expect([0, 1, 2, 3, 4].filter((other) => isRequested(mcu, `INTALM${other}`))).toEqual([]);
    });

    it.each([
      ['holds', 0x00, 0x40, 0x00, 1000 + 412],
      ['clears and stops', 0x80, 0x40, 0x00, 1000 + 512],
      ['clears and starts', 0x40, 0xc0, 0x40, 1000 + 512],
    ])('%s, and FC1 reads 0', (_, first, second, readBack, time) => {
      const { runTo, write, read, expectRequests } = start('ld (MELALMC),0c0h');
      runTo(100);
      write({ MELALMC: first });
      expect(read('MELALMC')).toEqual([readBack]);
      runTo(1000);
      write({ MELALMC: second, ALMINT: 4 });
      expect(read('MELALMC')).toEqual([0x40]);
      expectRequests('INTALM2', time);
    });

    it('is stopped by a reset', () => {
      const { mcu, runTo, read } = alarm(0x01);
      runTo(5);
      mcu.reset();
      mcu.sfr.PDFC.write(0x80);
      expect([read('MELALMC', 'ALM'), mcu.pins.PD7.level]).toEqual([[0, 0], 0]);
    });
  });

  it.each([
    ['melody', () => melody(0x23), 81],
    ['pattern', () => alarm(0x40), (2048 - 2000 + 5000 - 4096) / 4],
  ])('resumes a %s from a snapshot', (_, begin, count) => {
    const { mcu, runTo } = begin();
    runTo(2000);
    expect(expectToResume({ mcu }, (each) => edgeCycles(each, 'PD7', 3000))).toHaveLength(count);
  });

  it.each([
    ['ld (ALM),3', ['reserved-value: ALM was given 0x03, but only one bit may be 1']],
    ['ld (MELFH),80h', ['reserved-value: the melody runs with a divisor of 0 in MELFH and MELFL; the least is 1']],
    ['ld (MELFH),80h | ld (MELFL),1', []],
    ['ld (MELALMC),2', [expect.stringMatching(/^wrong-fixed-bit/)]],
  ])('checks %s', (code, reports) => {
    expect(reportsAfter(`set 6,(SYSCR0) | ${code}`, options)).toEqual(reports);
  });
});
