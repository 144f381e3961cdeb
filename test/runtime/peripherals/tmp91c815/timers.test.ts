// TMP91C815 data sheet: the 8-bit timers on pp92-111. At 16 MHz a state takes 125 ns, and a tick of φT1 takes 4 states.
import { describe, expect, it } from 'vitest';
import { Tmp91c815 } from '../../../../runtime/index.js';
import { ENGINES } from '../../firmware.js';
import { codesOf } from '../../probes.js';
import { linesOf, reportsAfter } from '../rules.js';
import { SLEEP, stopwatch } from '../stopwatch.js';

const STATES_PER_MICROSECOND = 8;
const inStates = (microseconds) => microseconds * STATES_PER_MICROSECOND;

describe.each(ENGINES)("the TMP91C815's timers on the %s", (engine) => {
  const options = { chip: 'tmp91c815', engine };
  /** Starts a pair of timers with this byte, and with its I2 bit. */
  const started = (code, run, pair = 'TA01') =>
    stopwatch(`${linesOf(`ld (PBCR),6 | ld (PBFC),6 | ${code} | go: ld (${pair}RUN),${run | 8}`)}\n${SLEEP}`, options);
  const pwm = (n, duty) => `ld (TA01MOD),${0xc1 | ((n - 5) << 4)} | ld (TA0REG),${duty} | ld (TA1FFCR),0ah`;

  it.each([
    ['TA01', 0, 'PB1'],
    ['TA23', 2, 'PB2'],
  ])('%s puts out the PWM of p110: low for 36 us of 63.5 us', (pair, x, pin) => {
    const watch = started(`ld (${pair}MOD),0e1h | ld (TA${x}REG),48h | ld (TA${x + 1}FFCR),0ah`, 0x85, pair);
    const edges = [36, 63.5, 99.5, 127].map((time, index) => [inStates(time), 1 - (index % 2)]);
    expect([watch.edges(pin, inStates(130)), codesOf(watch.mcu)]).toEqual([edges, []]);
  });

  it.each([
    [6, 31.5],
    [7, 63.5],
    [8, 127.5],
  ])('overflows after 2^%i - 1 ticks, or %d us, however long nothing looks', (n, microseconds) => {
    const watch = started(pwm(n, 10), 0x05);
    const period = inStates(microseconds);
    watch.expectRequests('INTTA0', period, 2 * period);
    watch.runTo(1000.5 * period);
    watch.clear('INTTA0');
    watch.expectRequests('INTTA0', 1001 * period);
  });

  it('loads the double buffer at the overflow, also after a snapshot', () => {
    const watch = started(pwm(6, 10), 0x85);
    watch.runTo(4 * 5);
    watch.mcu.sfr.TA0REG.write(62);
    const mcu = new Tmp91c815({ engine, resume: watch.mcu.save() });
    const [origin, ticks] = [mcu.states, []];
    mcu.pins.TA1OUT.watch(() => ticks.push(5 + (mcu.states - origin) / 4));
    mcu.run('63us');
    expect(ticks).toEqual([10, 63, 63 + 62, 2 * 63]);
  });

  it.each([
    [6, 62],
    [8, 254],
  ])('allows a duty in 2^%i - 1 ticks of at most %i', (n, duty) => {
    const reportsAt = (value) => reportsAfter(`${pwm(n, value)} | ld (TA01RUN),5`, options);
    expect(reportsAt(duty)).toEqual([]);
    expect(reportsAt(duty + 1)).toEqual([expect.stringContaining(`needs it from 1 to ${duty}`)]);
  });

  it('puts out the PPG of p108: high for 5 us of 20 us', () => {
    const watch = started('ld (TA01MOD),81h | ld (TA0REG),0ah | ld (TA1REG),28h | ld (TA1FFCR),6', 0x87);
    expect(watch.edges('PB1', inStates(30))).toEqual([5, 20, 25].map((time, index) => [inStates(time), index % 2]));
  });

  it('requests INTTA1 every 0.5 s as the 16-bit timer of p105', () => {
    const watch = started('ld (TA01MOD),43h | ld (TA0REG),24h | ld (TA1REG),0f4h', 0x07);
    watch.expectRequests('INTTA1', inStates(500_000), inStates(1_000_000));
  });

  it('counts the edges at PB0', () => {
    const watch = started('ld (TA0REG),2', 0x01);
    watch.drive('PB0', [20, 1], [40, 0]);
    expect(watch.requested('INTTA0')).toBe(false);
    watch.drive('PB0', [60, 1]);
    expect(watch.requested('INTTA0')).toBe(true);
  });

  it("has the data sheet's names for the flip-flop's fields", () => {
    const { mcu } = started('nop', 0);
    mcu.sfr.TA3FFCR.write({ TAFF3C: 'SET', TAFF3IE: true, TAFF3IS: false });
    expect([mcu.pins.TA3OUT.level, mcu.sfr.TA3FFCR.read()]).toEqual([
      1,
      { TAFF3C: 'KEEP', TAFF3IE: true, TAFF3IS: false },
    ]);
  });
});
