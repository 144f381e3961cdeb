import { describe, expect, it } from 'vitest';
import { codesOf, runToState } from '../../probes.js';
import { around, bench, BIT, CHANNELS, play, record, RXE, UART8 } from './bench.js';

/** SCnMOD0 for an 8-bit UART on each source. */
const [TIMER, BAUD, PIN] = [0x08, 0x09, 0x0b];
const [T0, T2, T8, T32] = [0x00, 0x10, 0x20, 0x30];
const ADDE = 0x40;

const timer = (count, run = 0x0d) => ` ld (TA0REG),${count}\n ld (TA01MOD),1\n ld (TA01RUN),${run}`;

describe.each(CHANNELS)('serial clock $n ($engine)', (channel) => {
  /** The length of each of the first nine bits of a frame, in oscillator cycles. */
  function bitLengths(setUp, options = {}) {
    const { mcu, TXD } = bench(channel, `${setUp}\ngo: ld (SC#BUF),55h\n`, options);
    const cycles = [];
    TXD.watch(() => cycles.push(mcu.cycles));
    mcu.run();
    return { lengths: cycles.slice(1).map((cycle, index) => cycle - cycles[index]), codes: codesOf(mcu) };
  }

  function expectRate(setUp, hertz, rate) {
    const { lengths, codes } = bitLengths(setUp, { clock: hertz });
    expect([lengths.map((cycles) => Number((hertz / cycles).toFixed(2))), codes]).toEqual([Array(9).fill(rate), []]);
  }

  const generator = (control, k = 0) => ` ld (BR#CR),${control}\n ld (BR#ADD),${k}\n ld (SC#MOD0),${BAUD}`;

  it.each([
    [2, [76800, 19200, 4800, 1200]],
    [4, [38400, 9600, 2400, 600]],
    [0, [9600, 2400, 600, 150]],
  ])('at 9.8304 MHz with N = %i gives %j bps on the four taps (manual p124)', (n, rates) => {
    [T0, T2, T8, T32].forEach((tap, index) => expectRate(generator(tap | n), 9_830_400, rates[index]));
  });

  it('at 4.8 MHz with phiT0, N = 7 and K = 3 gives 9600 bps (manual p123)', () => {
    expectRate(generator(ADDE | T0 | 7, 3), 4_800_000, 9600);
  });

  it('at 20 MHz with phiT2, N = 8 and K = 14 gives 9615.38 bps (manual p166)', () => {
    expectRate(generator(ADDE | T2 | 8, 14), 20_000_000, 9615.38);
  });

  it('ignores K without ADDE, and allows N = 1', () => {
    expectRate(generator(T2 | 1, 5), 9_830_400, 38400);
  });

  it.each([
    [12_288_000, 1, 96000],
    [12_000_000, 3, 31250],
    [9_830_400, 8, 9600],
  ])('on TMRA0 at %i Hz with TA0REG = %i gives %i bps', (hertz, count, rate) => {
    expectRate(`${timer(count)}\n ld (SC#MOD0),${TIMER}`, hertz, rate);
  });

  it('on fSYS gives fSYS / 16', () => {
    expectRate(` ld (SC#MOD0),${UART8}`, 36_000_000, 1_125_000);
  });

  it('follows the gear, unless the prescalers are on fc / 16', () => {
    expectRate(` ld (SYSCR1),1\n${generator(T2 | 2)}`, 9_830_400, 9600);
    expectRate(` ld (SYSCR1),1\n ld (SYSCR0),0a2h\n${generator(T2 | 2)}`, 9_830_400, 1200);
  });

  it('on the SCLK pin takes 16 rising edges for a bit', () => {
    const { mcu, SCLK, TXD, BUF, terminal } = bench(channel, ` ld (SC#MOD0),${PIN}`);
    const changes = [];
    let edge = 0;
    TXD.watch(() => changes.push([edge, SCLK.level]));
    BUF.write(0x55);
    expect([mcu.run(), changes]).toEqual(['halted', []]);
    for (; edge < 12 * BIT; edge++) for (const level of [0, 1]) SCLK.drive(level);
    expect(changes).toEqual(Array.from({ length: 10 }, (_, bit) => [changes[0][0] + bit * BIT, 1]));
    expect(terminal.output).toBe('U');
  });

  it('lets a watched frame go on from the SCLK pin', () => {
    const { SCLK, TXD, BUF, MOD0, wait, terminal } = bench(channel, ` ld (SC#MOD0),${UART8}`);
    TXD.watch(() => {});
    BUF.write(0x55);
    wait(3 * BIT);
    MOD0.write(PIN);
    for (let edge = 0; edge < 5 * BIT; edge++) for (const level of [0, 1]) SCLK.drive(level);
    expect(terminal.output).toBe('');
    for (let edge = 0; edge < 3 * BIT; edge++) for (const level of [0, 1]) SCLK.drive(level);
    expect(terminal.output).toBe('U');
  });

  it('counts the first rising edge of an SCLK pin that was low all along', () => {
    const pins = { [`P8${4 * channel.n + 2}`]: 0 };
    const { SCLK, RXD, received } = bench(channel, ` ld (SC#CR),0\n ld (SC#MOD0),${PIN | RXE}`, { pins });
    const pulse = (count) => Array.from({ length: count }, () => [1, 0].forEach((level) => SCLK.drive(level)));
    RXD.drive(0);
    pulse(9 * BIT + 8);
    expect(received()).toBe(false);
    pulse(1);
    expect(received()).toBe(true);
  });

  it.each([
    ['the generator', generator(T0 | 2), 4],
    ['TMRA0', `${timer(2)}\n ld (SC#MOD0),${TIMER}`, 8],
  ])('clocks the receiver from %s', (_, setUp, statesPerClock) => {
    const { mcu, RXD, BUF, received, wait } = bench(channel, `${setUp}\n set 5,(SC#MOD0)`);
    play(RXD, '0 10101100 1', BIT * statesPerClock);
    // The start bit may come anywhere in a period of the clock.
    wait((9 * BIT + 8) * statesPerClock);
    expect(received()).toBe(false);
    wait(statesPerClock);
    expect([received(), BUF.readByte(), mcu.diagnostics]).toEqual([true, 0x35, []]);
  });

  it('lets a frame go on at a new rate', () => {
    const { mcu, TXD, BUF, wait, sent } = bench(channel, generator(T0 | 2));
    const edges = record(mcu, TXD);
    BUF.write(0);
    wait(4 * BIT);
    runToState(mcu, edges[0][0] + 4 * 4 * BIT);
    mcu.sfr[`BR${channel.n}CR`].write(T0 | 4);
    expect(around(mcu, mcu.states + 5 * 8 * BIT, sent)).toEqual([false, true]);
  });

  it.each([
    ['is stopped', timer(2, 0)],
    ['stops in IDLE2', timer(2, 5)],
  ])('lets a run with a time limit end as halted when TMRA0 %s with a byte waiting', (_, setUp) => {
    const { mcu } = bench(channel, `${setUp}\n ld (SC#MOD0),${TIMER}\n ld (SC#BUF),0`);
    expect(mcu.run({ time: '1s', stopWhenHalted: true })).toBe('halted');
  });

  it.each([
    ['a fraction with N = 1', ADDE | 1, 8, 64],
    ['a fraction with N = 16', ADDE | 0, 8, 1024],
    ['K = 0', ADDE | 2, 0, 192],
  ])('reports %s when it is used', (_, control, k, cycles) => {
    expect(bench(channel, generator(control, k)).mcu.diagnostics).toEqual([]);
    expect(bitLengths(generator(control, k))).toEqual({ lengths: Array(9).fill(cycles), codes: ['reserved-value'] });
  });
});
