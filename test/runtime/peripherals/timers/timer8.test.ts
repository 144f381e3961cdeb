import { describe, expect, it } from 'vitest';
import { ENGINES } from '../../firmware.js';
import { SLEEP, SPIN, stopwatch } from '../stopwatch.js';

/** States a tick. */
const [T1, T4, T16, T256] = [4, 16, 64, 1024];

const PAIRS = [
  { pair: 'TA01', x: 0, y: 1, output: 'P71' },
  { pair: 'TA23', x: 2, y: 3, output: 'P72' },
  { pair: 'TA45', x: 4, y: 5, output: 'P74' },
];

const ROUTE_OUTPUTS = 'ld (P7CR),16h\n ld (P7FC),16h';

describe.each(ENGINES)('8-bit timers on the %s', (engine) => {
  /** Sets a pair up and starts it, by default with both timers, the prescaler and the I2 bit. */
  function start({ pair = 'TA01', x = 0, y = 1, mode, even = 0, odd = 0, flipFlop = 0x08, run = 0x0f, ...rest }) {
    const { before = '', then = SLEEP, vectors } = rest;
    const code = `
        ${ROUTE_OUTPUTS}
        ld (${pair}MOD),${mode}
        ld (TA${x}REG),${even}
        ld (TA${y}REG),${odd}
        ld (TA${y}FFCR),${flipFlop}
        ${before}
    go: ld (${pair}RUN),${run}
        ${then}`;
    return stopwatch(code, { engine, vectors, clock: rest.clock });
  }

  describe.each(PAIRS)('$pair', (pair) => {
    it.each([
      [1, T1],
      [2, T4],
      [3, T16],
    ])('counts the even timer on clock %i every %i states', (mode, tick) => {
      start({ ...pair, mode, even: 10 }).expectRequests(`INTTA${pair.x}`, 10 * tick, 20 * tick, 30 * tick);
    });

    it.each([
      [1, T1],
      [2, T16],
      [3, T256],
    ])('counts the odd timer on clock %i every %i states', (clock, tick) => {
      start({ ...pair, mode: (clock << 2) | 1, odd: 7 }).expectRequests(`INTTA${pair.y}`, 7 * tick, 14 * tick);
    });

    it('puts its flip-flop on its pin', () => {
      const timer = start({ ...pair, mode: 0x01, even: 10, flipFlop: 0x0a });
      expect(timer.edges(pair.output, 100)).toEqual([
        [40, 1],
        [80, 0],
      ]);
    });

    it('stands still during IDLE2 unless its I2 bit is set', () => {
      const timer = start({ ...pair, mode: 0x01, even: 10, run: 0x07 });
      timer.runTo(10_000);
      expect(timer.requested(`INTTA${pair.x}`)).toBe(false);
    });
  });

  describe('as interval timers', () => {
    it('shows each edge of its flip-flop to a hot loop that reads the port', () => {
      const then = `ld bc,100
        low: bit 1,(P7)\n jr z,low\n high: bit 1,(P7)\n jr nz,high\n djnz bc,low\n seen: halt`;
      const timer = start({ mode: 1, even: 100, flipFlop: 0x0a, then });
      timer.mcu.runUntilSymbol('seen');
      expect(timer.now() - 200 * 100 * T1).toBeGreaterThan(0);
      expect(timer.now() - 200 * 100 * T1).toBeLessThan(30);
    });

    it('takes 0 to mean 256 ticks', () => {
      start({ mode: 0x01, even: 0 }).expectRequests('INTTA0', 256 * T1, 512 * T1);
    });

    it('matches 8 ticks after a restart, although it was stopped after 5 of its 8', () => {
      const then = `
            ${'nop\n'.repeat(170)}
      stop: res 0,(TA01RUN)
      more: ld (TA01RUN),0
      anew: ld (TA01RUN),0dh
            ${SLEEP}`;
      const timer = start({ mode: 0x03, even: 8, run: 0x0d, then });
      timer.mcu.runUntilSymbol('stop');
      expect(Math.floor(timer.now() / T16)).toBe(5);
      timer.mcu.runUntilSymbol('anew');
      timer.expectRequests('INTTA0', timer.now() + 8 * T16);
    });

    it('clears the count but keeps the phase of the prescaler when only the RUN bit is cycled', () => {
      const timer = start({ mode: 0x03, even: 8, run: 0x0d });
      timer.runTo(5 * T16 + 10);
      timer.mcu.sfr.TA01RUN.modify({ TA0RUN: false });
      timer.mcu.sfr.TA01RUN.modify({ TA0RUN: true });
      timer.expectRequests('INTTA0', (5 + 8) * T16);
    });

    it('keeps the count while only the prescaler is stopped', () => {
      const timer = start({ mode: 0x03, even: 8, run: 0x0d });
      timer.runTo(5 * T16 + 10);
      timer.mcu.sfr.TA01RUN.modify({ TA01PRUN: false });
      timer.runTo(5000);
      timer.mcu.sfr.TA01RUN.modify({ TA01PRUN: true });
      timer.expectRequests('INTTA0', 5000 + 3 * T16);
    });

    it('goes round by its overflow when the register is set below the count', () => {
      const timer = start({ mode: 0x01, even: 100 });
      timer.runTo(50 * T1);
      timer.mcu.sfr.TA0REG.write(20);
      timer.expectRequests('INTTA0', (256 + 20) * T1, (256 + 40) * T1);
    });

    it('keeps its period, at no cost in events, while its flag is left up', () => {
      const timer = start({ mode: 0x01, even: 10 });
      timer.expectRequests('INTTA0', 40, 80, 120);
      timer.runTo(1_000_010);
      expect(timer.mcu.system.scheduler.nextDue()).toBe(Infinity);
      timer.clear('INTTA0');
      timer.expectRequests('INTTA0', 1_000_040);
    });

    it.each([
      ['busy', SPIN],
      ['asleep', SLEEP],
    ])('enters its handler once a period while the CPU is %s', (_, wait) => {
      const before = 'ld (INTETA01),04h\n ei 0';
      const then = `${wait}\n tick: incw 1,(1000h)\n reti`;
      const timer = start({ mode: 0x02, even: 25, before, then, vectors: { 0x4c: 'tick' } });
      timer.runTo(2000 * 25 * T4 - 1);
      expect(timer.word(0x1000)).toBe(1999);
      timer.runTo(2000 * 25 * T4 + 60);
      expect(timer.word(0x1000)).toBe(2000);
      expect(timer.mcu.diagnostics).toEqual([]);
    });

    it('cascades: with 5 and 2, TMRA1 matches every 10 ticks (p98)', () => {
      start({ mode: 0x02, even: 5, odd: 2 }).expectRequests('INTTA1', 10 * T4, 20 * T4, 30 * T4);
    });

    it('never copies the double buffer', () => {
      const timer = start({ mode: 0x01, even: 10, run: 0x8f, then: `ld (TA0REG),50\n ${SLEEP}` });
      timer.expectRequests('INTTA0', 40, 80, 120);
    });
  });

  describe('the flip-flop', () => {
    it('gives a square wave of 48 cycles, 1.333 us, from phiT1 and TA1REG = 3 (p97)', () => {
      const { mcu } = start({ mode: 0x04, odd: 3, flipFlop: 0x0b, run: 0x06, then: SPIN });
      const { period, duty } = mcu.measurePin('P71', { periods: 500 });
      expect([Math.round(period * 36e6 * 1000), duty]).toEqual([48_000, 0.5]);
    });

    it.each([
      [0x0a, [40, 80]],
      [0x0b, [28, 56, 84]],
      [0x09, []],
    ])('with TA1FFCR = %i inverts at %j', (flipFlop, times) => {
      const edges = start({ mode: 0x05, even: 10, odd: 7, flipFlop }).edges('P71', 100);
      expect(edges.map(([time]) => time)).toEqual(times);
    });

    it('is set, cleared, inverted or left alone at once by software', () => {
      const writes = [0x04, 0x0c, 0x08, 0x00, 0x00].map((byte) => `ld (TA1FFCR),${byte}`);
      const { mcu } = stopwatch(`${ROUTE_OUTPUTS}\ngo: ${writes.join('\n ')}`, { engine });
      const levels = writes.map(() => (mcu.run({ instructions: 1 }), mcu.pins.P71.level));
      expect(levels).toEqual([1, 1, 0, 1, 0]);
      expect(mcu.sfr.TA1FFCR.readByte() & 0x0c).toBe(0x0c);
    });

    it('costs no event while nobody watches it, and still has the right level', () => {
      const timer = start({ mode: 0x01, even: 10, flipFlop: 0x0a, run: 0x0d });
      timer.runTo(100);
      expect(timer.mcu.system.scheduler.nextDue()).toBe(Infinity);
      timer.runTo(40 * 1_000_001 - 1);
      expect(timer.mcu.pins.P71.level).toBe(0);
      timer.runTo(40 * 1_000_001);
      expect(timer.mcu.pins.P71.level).toBe(1);
    });
  });

  describe('in 16-bit mode', () => {
    it('has a period of 256 * TA1REG + TA0REG ticks, and raises only INTTA1', () => {
      const timer = start({ mode: 0x41, even: 0x34, odd: 0x12 });
      timer.expectRequests('INTTA1', 0x1234 * T1, 2 * 0x1234 * T1);
      expect(timer.requested('INTTA0')).toBe(false);
    });

    it('takes 0 to mean 65,536 ticks', () => {
      start({ mode: 0x41 }).expectRequests('INTTA1', 65_536 * T1, 131_072 * T1);
    });

    it('inverts the flip-flop only when both bytes match', () => {
      expect(start({ mode: 0x41, even: 0x10, odd: 2, flipFlop: 0x0a }).edges('P71', 0x500 * T1)).toEqual([
        [0x210 * T1, 1],
        [0x420 * T1, 0],
      ]);
    });

    it('does not compare between a write of TA0REG and one of TA1REG', () => {
      const timer = start({ mode: 0x41, even: 0, odd: 1, then: `ld (TA0REG),0\n ${SLEEP}` });
      timer.runTo(0x180 * T1);
      timer.mcu.sfr.TA1REG.write(2);
      timer.expectRequests('INTTA1', 0x200 * T1);
    });
  });

  describe('in PPG mode', () => {
    it.each([22, 23])('gives 50 kHz, 720 cycles, with a duty of %i / 90 (p101)', (even) => {
      const { mcu } = start({ mode: 0x81, even, odd: 90, flipFlop: 0x06, run: 0x87, then: SPIN });
      const { frequency, duty } = mcu.measurePin('P71', { periods: 50 });
      expect([frequency, duty]).toEqual([50_000, even / 90]);
    });

    it('raises INTTA0 at the first match and INTTA1 at the second', () => {
      start({ mode: 0x81, even: 22, odd: 90 }).expectRequests('INTTA0', 22 * T1, 112 * T1);
      start({ mode: 0x81, even: 22, odd: 90 }).expectRequests('INTTA1', 90 * T1, 180 * T1);
    });

    it('needs TA1RUN', () => {
      expect(start({ mode: 0x81, even: 22, odd: 90, flipFlop: 0x0a, run: 0x0d }).edges('P71', 2000)).toEqual([]);
    });

    it.each([
      ['at the match of TA1REG with the double buffer', 0x8f, [20, 90, 130, 180]],
      ['at once without it', 0x0f, [40, 90, 130, 180]],
    ])('takes a new TA0REG %s', (_, run, ticks) => {
      const timer = start({ mode: 0x81, even: 20, odd: 90, flipFlop: 0x0a, run, then: `ld (TA0REG),40\n ${SLEEP}` });
      expect(timer.edges('P71', 200 * T1).map(([time]) => time / T1)).toEqual(ticks);
    });
  });

  describe('in PWM mode', () => {
    it.each([
      [6, 1, 14.22],
      [6, 2, 56.89],
      [6, 3, 227.56],
      [7, 1, 28.44],
      [7, 2, 113.78],
      [7, 3, 455.11],
      [8, 1, 56.89],
      [8, 2, 227.56],
      [8, 3, 910.22],
    ])('has a period of 2^%i ticks of clock %i, which is %f us (p104)', (bits, clock, microseconds) => {
      const { mcu } = start({ mode: 0xc0 | ((bits - 5) << 4) | clock, even: 16, flipFlop: 0x06, run: 5, then: SPIN });
      const { period, duty } = mcu.measurePin('P71', { periods: 4 });
      expect(period * 1e6).toBeCloseTo(microseconds, 2);
      expect(duty).toBe(16 / 2 ** bits);
    });

    it('raises INTTA0 at the overflow, and not at the match', () => {
      start({ mode: 0xd1, even: 16 }).expectRequests('INTTA0', 64 * T1, 128 * T1);
    });

    it.each([
      ['at the overflow with the double buffer', 0x8f, [16, 64, 112, 128]],
      ['at once without it', 0x0f, [48, 64, 112, 128]],
    ])('takes a new TA0REG %s', (_, run, ticks) => {
      const timer = start({ mode: 0xd1, even: 16, flipFlop: 0x0a, run, then: `ld (TA0REG),48\n ${SLEEP}` });
      expect(timer.edges('P71', 130 * T1).map(([time]) => time / T1)).toEqual(ticks);
    });

    it('inverts once in a period that TA0REG lies beyond, and twice once the buffer has corrected that', () => {
      const timer = start({ mode: 0xd3, even: 100, flipFlop: 0x0a, run: 0x8d, then: `ld (TA0REG),16\n ${SLEEP}` });
      timer.expectRequests('INTTA0', 64 * T16, 128 * T16);
      expect(timer.mcu.pins.P71.level).toBe(1);
    });

    it('leaves TMRA1 an interval timer that has no output', () => {
      const timer = start({ mode: 0xd5, odd: 10, flipFlop: 0x0b, run: 0x0e });
      timer.expectRequests('INTTA1', 40);
      expect([timer.mcu.pins.P71.level, timer.edges('P71', 500)]).toEqual([0, []]);
    });

    it('reports the reserved period, and does not count', () => {
      const timer = start({ mode: 0xc1, even: 16 });
      timer.runTo(5000);
      expect(timer.requested('INTTA0')).toBe(false);
      expect(timer.mcu.diagnostics).toMatchObject([
        { code: 'reserved-value', message: expect.stringMatching(/TA01MOD.PWM0/) },
      ]);
    });
  });

  describe('on an external clock', () => {
    it.each([
      { ...PAIRS[0], input: 'P70' },
      { ...PAIRS[2], input: 'P73' },
    ])('$pair counts the rising edges of $input, with no prescaler', ({ input, ...pair }) => {
      const timer = start({ ...pair, mode: 0x00, even: 3, run: 0x09 });
      timer.drive(input, [20, 0], [30, 1], [40, 0], [50, 1], [60, 0]);
      timer.runTo(1000);
      expect(timer.requested(`INTTA${pair.x}`)).toBe(false);
      timer.drive(input, [1000, 1]);
      expect(timer.requested(`INTTA${pair.x}`)).toBe(true);
      expect(timer.mcu.diagnostics).toEqual([]);
    });

    it('misses the edges that come while IDLE2 has stopped it', () => {
      const timer = start({ mode: 0x00, even: 1, run: 0x01 });
      timer.drive('P70', [50, 0], [60, 1]);
      expect(timer.requested('INTTA0')).toBe(false);
    });

    it('reports that clock as reserved for TMRA2, which has no pin (p90)', () => {
      const timer = start({ ...PAIRS[1], mode: 0x00 });
      timer.runTo(100);
      expect(timer.mcu.diagnostics).toMatchObject([
        { code: 'reserved-value', message: expect.stringMatching(/TA23MOD.TA2CLK/) },
      ]);
    });
  });

  describe('as the baud clock', () => {
    // 12.288 MHz / (8 * 16 * 10) is 9600 bps, or 640 states a bit.
    it.each([
      [0, 'P80', 0x01],
      [1, 'P84', 0x10],
    ])('gives channel %i a bit every 16 matches of TMRA0', (channel, pin, mask) => {
      const before = `ld (P8CR),${mask}\n ld (P8FC),${mask}\n ld (SC${channel}MOD0),08h`;
      const then = `ld (SC${channel}BUF),55h\n ${SPIN}`;
      const timer = start({ mode: 0x01, even: 10, run: 0x05, before, then, clock: '12.288MHz' });
      const times = timer.edges(pin, 12 * 640).map(([time]) => time);
      expect(times.slice(1).map((time, index) => time - times[index])).toEqual(Array(9).fill(640));
      expect(timer.mcu.serial(channel).output).toBe('U');
    });
  });

  describe('when the clocks change', () => {
    it('goes on from its count at the new gear', () => {
      const timer = start({ mode: 0x03, even: 100, then: `${'nop\n'.repeat(99)}slow: ld (SYSCR1),2\n ${SLEEP}` });
      timer.mcu.runUntilSymbol('slow');
      const fast = timer.now();
      timer.expectRequests('INTTA0', 100 * T16);
      expect(timer.cycles()).toBe(2 * fast + 8 * (100 * T16 - fast));
    });

    it.each([0, 1, 3])('ignores a change to gear %i while the prescaler runs on fc/16', (gear) => {
      const before = 'ld (SYSCR0),0a2h';
      const then = `${'nop\n'.repeat(40)} ld (SYSCR1),${gear}\n ${SPIN}`;
      const { mcu } = start({ mode: 0x01, even: 9, flipFlop: 0x0a, before, then });
      expect(Math.round(mcu.measurePin('P71', { periods: 3 }).period * 36e6)).toBe(2 * 9 * 8 * 16);
    });

    it.each([
      ['IDLE2 without its I2 bit', 0x2c, 0x05],
      ['IDLE1', 0x28, 0x0d],
    ])('keeps its count through %s', (_, haltMode, run) => {
      const before = `ld (SYSCR2),${haltMode}\n ld (INTETA01),0`;
      const then = `nap: halt\n ${SPIN}\n woken: reti`;
      const timer = start({ mode: 0x03, even: 10, flipFlop: 0x0a, run, before, then, vectors: { 0x20: 'woken' } });
      timer.mcu.runUntilSymbol('nap');
      timer.mcu.run({ instructions: 1 });
      const counted = timer.now();
      timer.drive('NMI', [5000, 0]);
      expect(timer.edges('P71', 6000)[0]).toEqual([5000 + 10 * T16 - counted, 1]);
    });

    it('is stopped and cleared by a reset', () => {
      const timer = start({ mode: 0x01, even: 10, flipFlop: 0x0a });
      timer.runTo(50);
      timer.mcu.reset();
      timer.mcu.sfr.P7CR.write(0x02);
      timer.mcu.sfr.P7FC.write(0x02);
      expect([timer.mcu.pins.P71.level, timer.mcu.sfr.TA01RUN.readByte() & 0x8f]).toEqual([0, 0]);
    });
  });

  it.each([
    ['goes on while a match can end the HALT', 'ld (INTETA01),4\n ei 0', 10 * 256 * T16],
    ['ends although a timer runs that cannot', '', 0],
  ])('a run with no limit %s', (_, before, earliest) => {
    const then = 'ld b,10\nnap: halt\n djnz b,nap\n di\n halt\n tick: reti';
    const timer = start({ mode: 0x03, before, then, run: 0x0d, vectors: { 0x4c: 'tick' } });
    expect(timer.mcu.run()).toBe('halted');
    expect(timer.now()).toBeGreaterThan(earliest);
    expect(timer.now()).toBeLessThan(earliest + 100);
  });
});
