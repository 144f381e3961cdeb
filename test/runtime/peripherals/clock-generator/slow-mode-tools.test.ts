// In SLOW mode a state lasts 61 µs, so an instruction is longer than the steps in which the tools usually work.
import { describe, expect, it } from 'vitest';
import { Debugger, recordTrace, recordWaveform, runTogether } from '../../../../runtime/index.js';
import { boot, ENGINES } from '../../firmware.js';
import { linesOf } from '../rules.js';

const STATE = 2 / 32768;
const SLOW = 'set 6,(SYSCR0) | set 3,(SYSCR1) | res 7,(SYSCR0)';

/** TA1OUT is inverted every 100 periods of φT16, which is 128 / 27 MHz. */
const SQUARE_WAVE = 'ld (TA01MOD),8 | ld (TA1REG),100 | ld (TA1FFCR),0bh | ld (P7CR),2 | ld (P7FC),2 | ld (TA01RUN),6';

/** CHG takes 8 states, and JR takes 5. */
const TOGGLE = 'ld (P7CR),1 | again: chg 0,(P7) | jr again';

describe.each(ENGINES)('SLOW mode (%s)', (engine) => {
  const start = (code) => boot(linesOf(code), { chip: 'tmp91fy42', engine, strict: true });

  it.each([
    ['runTogether, as the last machine', (fast, slow) => runTogether([fast, slow], '10ms')],
    ['runTogether, as the first machine', (fast, slow) => runTogether([slow, fast], '10ms')],
    ['a wait of its own', (fast, slow) => slow.runUntil(() => slow.seconds > 0.01, { with: [fast] })],
    ["its partner's wait", (fast, slow) => fast.runUntil(() => fast.seconds > 0.01, { with: [slow] })],
  ])('sees each edge from another machine on time, in %s', (_, run) => {
    const [fast, slow] = [start(`${SQUARE_WAVE} | spin: jr spin`), start(`${SLOW} | spin: jr spin`)];
    fast.pins.P71.connect(slow.pins.P80);
    const [sent, seen] = [fast.pins.P71, slow.pins.P80].map((pin) => {
      const times = [];
      pin.watch((_level, seconds) => seconds > 0.001 && seconds < 0.009 && times.push(seconds));
      return times;
    });
    run(fast, slow);
    expect(sent.length).toBeGreaterThan(15);
    expect(seen).toEqual(sent);
  });

  it('has its true times in a trace and in a waveform', () => {
    const mcu = start(`${SLOW} | ${TOGGLE}`);
    mcu.runUntilSymbol('again');
    let [trace, vcd] = ['', ''];
    const ends = [
      recordTrace(mcu, (line) => (trace += line), { only: ['P7'] }),
      recordWaveform(mcu, (text) => (vcd += text), { pins: ['P70'] }),
    ];
    mcu.run('5ms');
    for (const end of ends) end();
    const starts = trace.trim().split('\n').map(parseFloat);
    const stamps = [...vcd.matchAll(/^#(\d+)/gm)].map(([, nanoseconds]) => nanoseconds / 1e9);
    expect(starts[3] - starts[2]).toBeCloseTo(13 * STATE, 6);
    expect(stamps[3] - stamps[2]).toBeCloseTo(13 * STATE, 6);
  });

  it('lets the debugger step back across the change of mode, and forwards to the same time', () => {
    const mcu = start(`${SLOW} | ${TOGGLE}`);
    const debug = new Debugger(mcu);
    const before = mcu.cycles;
    debug.step(10);
    const after = mcu.cycles;
    debug.stepBack(10);
    expect([mcu.cycles, mcu.sfr.SYSCR1.peek()]).toEqual([before, 0]);
    debug.step(10);
    expect([mcu.cycles, mcu.sfr.SYSCR1.peek()]).toEqual([after, 8]);
  });
});
