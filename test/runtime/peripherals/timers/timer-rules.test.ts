import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { addressOf } from '../../probes.js';
import { linesOf, pause, pulse, reportsAfter, reportsOf, running } from '../rules.js';

const matching = (pattern) => [expect.stringMatching(pattern)];

const ppg = (duty, period, run = 7) =>
  `ld (TA01MOD),81h | ld (TA0REG),${duty} | ld (TA1REG),${period} | ld (TA01RUN),${run}`;
/** 64 ticks of phiT1, which are 256 states. */
const pwm = (duty, run = 5) => `ld (TA01MOD),0d1h | ld (TA0REG),${duty} | ld (TA01RUN),${run}`;
const INTERVAL = 'ld (TA01MOD),5 | ld (TA0REG),200 | ld (TA1REG),200 | ld (TA01RUN),7';
const ODD_SET_UP = 'ld (TA01MOD),5 | ld (TA1REG),44';
const WIDE = 'ld (TA01MOD),41h | ldw (TA0REG),109h | ld (TA01RUN),7';

const widePpg = (duty, period, run = 5) =>
  `ldw (TB0RG0L),${duty} | ldw (TB0RG1L),${period} | ld (TB0FFCR),0eh | ld (TB0MOD),25h | ld (TB0RUN),${run}`;
const CAPTURED = 'ld (TB0MOD),21h | ld (TB0RUN),5 | ld (TB0MOD),1';

describe.each(ENGINES)('what the timers forbid (%s)', (engine) => {
  // Each row: the message, firmware that breaks the rule, and the nearest firmware that keeps it.
  it.each([
    [/TA0REG is 9, but in PPG mode it must be less than TA1REG, which is 9/, ppg(9, 9), ppg(8, 9)],
    [/TA0REG is 0, which means 256, but in PPG/, ppg(0, 9), ppg(255, 0)],
    [/TA0REG is 20, but in PPG/, `${ppg(2, 9)} | ld (TA0REG),20`, `${ppg(2, 9)} | ld (TA0REG),20 | ld (TA1REG),30`],
    [/less than TA1REG, which is 90/, `${ppg(99, 200)} | ld (TA1REG),90`, `${ppg(99, 200)} | ld (TA1REG),100`],
    [
      /TA0REG is 250, but in PPG/,
      `${ppg(2, 200, '87h')} | ld (TA0REG),250`,
      `${ppg(2, 200, '87h')} | ld (TA0REG),250 | ${pause(800)} | ld (TA1REG),255`,
    ],
    [/TA01RUN.TA1RUN is 0, but PPG/, ppg(2, 9, 5), `${ppg(2, 9, 5)} | set 1,(TA01RUN)`],
    [/TA0REG is 0, but a PWM period of 64 ticks needs it from 1 to 63/, pwm(0), pwm(1)],
    [/TA0REG is 64, but a PWM/, pwm(64), pwm(63)],
    [/TA0REG is 64, but a PWM/, `${pwm(9, '85h')} | ld (TA0REG),64`, `${pwm(9, '84h')} | ld (TA0REG),64`],
    [
      /TA4REG is 128, but a PWM period of 128/,
      'ld (TA45MOD),0e1h | ld (TA4REG),128 | ld (TA45RUN),5',
      'ld (TA45MOD),0f1h | ld (TA4REG),128 | ld (TA45RUN),5',
    ],
    [/TA1REG was not written after TA0REG/, 'ld (TA01MOD),41h | ld (TA1REG),1 | ld (TA0REG),9 | ld (TA01RUN),7', WIDE],
    [/TA1REG was not written after/, `${WIDE} | ld (TA0REG),5`, `${WIDE} | ld (TA0REG),5 | ld (TA1REG),2`],
    [/TA01RUN.TA0RDE is 1 in a timer mode/, `${INTERVAL} | set 7,(TA01RUN)`, `${INTERVAL} | ld (TA01RUN),86h`],
    [/TA01RUN.TA0RDE is 1 in a timer mode/, `${WIDE} | set 7,(TA01RUN)`, WIDE],
    [/TA0REG was still undefined.*first/, 'ld (TA01MOD),1 | ld (TA01RUN),5', 'ld (TA01MOD),1 | ld (TA01RUN),4'],
    [
      /TA1REG was still undefined/,
      'ld (TA01MOD),4 | ld (TA01RUN),6',
      'ld (TA01MOD),4 | ld (TA1REG),9 | ld (TA01RUN),7',
    ],
    [
      /TA0REG was still undefined/,
      `ld (INTETA01),1 | ${ODD_SET_UP} | ld (TA01RUN),5`,
      `${ODD_SET_UP} | ld (TA01RUN),5`,
    ],
    [
      /TA0REG was still undefined/,
      `${ODD_SET_UP} | ld (TA1FFCR),0ah | ld (TA01RUN),7`,
      `${ODD_SET_UP} | ld (TA1FFCR),0bh | ld (TA01RUN),7`,
    ],
    [
      /TA0REG was still undefined/,
      'ld (TA01MOD),1 | ld (TA1REG),9 | ld (TA01RUN),7',
      'ld (TA01MOD),1 | ld (TA0REG),9 | ld (TA01RUN),7',
    ],
    [
      /TA1REG was still undefined/,
      'ld (INTETA01),11h | ld (TA01MOD),5 | ld (TA0REG),9 | ld (TA01RUN),7',
      'ld (INTETA01),1 | ld (TA01MOD),5 | ld (TA0REG),9 | ld (TA01RUN),7',
    ],
    [/TA0REG was still undefined.*while TA01RUN.TA0RDE is 0/, `ld (TA01RUN),80h | ${pwm(9, '85h')}`, pwm(9, '85h')],
    [
      /TA01MOD changed.*clear TA01RUN.TA0RUN/,
      `${INTERVAL} | ld (TA01MOD),6`,
      `${INTERVAL} | res 0,(TA01RUN) | ld (TA01MOD),6`,
    ],
    [/TA01MOD changed.*clear TA01RUN.TA1RUN/, `${INTERVAL} | ld (TA01MOD),9`, `${INTERVAL} | ld (TA01MOD),5`],
    [
      /TA0REG was set to 20 when its running timer had counted to \d+/,
      `${INTERVAL} | ${pause(100)} | ld (TA0REG),20`,
      `${INTERVAL} | ${pause(100)} | ld (TA0REG),40`,
    ],
    [/TA1REG was set to 20 when/, `${INTERVAL} | ${pause(100)} | ld (TA1REG),20`, `${INTERVAL} | ld (TA1REG),20`],

    [/TB0RG0L\/TB0RG0H is 900, but for PPG it must be less than/, widePpg(900, 900), widePpg(899, 900)],
    [
      /TB0RG0H is 950, but for PPG/,
      `${widePpg(9, 900)} | ldw (TB0RG0L),950`,
      `${widePpg(9, 900)} | ldw (TB0RG0L),950 | ldw (TB0RG1L),999`,
    ],
    [/TB0RG1H was written without TB0RG1L before it/, 'ld (TB0RG1H),1 | ld (TB0RG1L),2', 'ldw (TB0RG1L),102h'],
    [/TB0RG0L was written without TB0RG0H after it/, 'ld (TB0RG0L),1 | ld (TB0RG0L),2', 'ld (TB0RG0L),1'],
    [
      /TB0RG0H was not written after TB0RG0L/,
      `${widePpg(9, 900)} | ld (TB0RG0L),5`,
      `${widePpg(9, 900)} | ld (TB0RG0L),5 | ld (TB0RG0H),0`,
    ],
    [/TB0RG1H, which are still undefined/, 'ld (TB0MOD),25h | ld (TB0RUN),5', 'ld (TB0MOD),21h | ld (TB0RUN),5'],
    [/undefined.*while TB0RUN.TB0RDE is 0/, `ld (TB0RUN),80h | ${widePpg(9, 90, '85h')}`, widePpg(9, 90, '85h')],
    [/TB0PRUN is 0, but counting the edges of TB0IN0/, 'ld (TB0RUN),1', 'ld (TB0RUN),1 | set 2,(TB0RUN)'],
    [/TB0CP0I captured nothing/, 'ld (TB0MOD),21h | ld (TB0RUN),1 | ld (TB0MOD),1', 'ld (TB0MOD),1 | ld (TB0RUN),5'],
    [
      /TB0CP0H was read without TB0CP0L before it/,
      `${CAPTURED} | ld w,(TB0CP0H) | ld a,(TB0CP0L)`,
      `${CAPTURED} | ld a,(TB0CP0L) | ld w,(TB0CP0H)`,
    ],
    [
      /TB0CP0L was read without TB0CP0H after it/,
      `${CAPTURED} | again: ld a,(TB0CP0L) | jr again`,
      `${CAPTURED} | again: ld wa,(TB0CP0L) | jr again`,
    ],
  ])('reports %s', (message, wrong, right) => {
    const reports = reportsAfter(wrong, { engine });
    expect(reports).toEqual(matching(message));
    expect(reports).toEqual(matching(/^forbidden-setting/));
    expect(reportsAfter(right, { engine })).toEqual([]);
  });

  it('blames a lasting fault on the write that made it, even if the CPU halts straight after', () => {
    const mcu = running(`${ppg(2, 9, 4)} | cause: ld (TA01RUN),5 | halt`, { engine });
    expect([mcu.run(), mcu.diagnostics]).toMatchObject(['halted', [{ pc: addressOf(mcu, 'cause'), count: 1 }]]);
  });

  it('lets a handler of any length come between the two bytes of a timer register', () => {
    const handler = (states) => `ld bc,${states / 6} | wait: djnz bc,wait | reti`;
    function reportsWith(states, after) {
      const code = `${widePpg(9, 900)} | ld (TB0RG0L),5 | swi 3 | ${pause(20)} | ${after} | jr $ | slow: ${handler(states)}`;
      const mcu = boot(linesOf(code), { engine, vectors: { 12: 'slow' } });
      mcu.run('1ms');
      return reportsOf(mcu);
    }
    for (const states of [216, 468, 480, 732, 6000]) expect(reportsWith(states, 'ld (TB0RG0H),0')).toEqual([]);
    expect(reportsWith(6000, 'nop')).toEqual(matching(/TB0RG0H was not written after TB0RG0L/));
  });

  it('lets the first capture fall between the reads of the two bytes', () => {
    const code = `ld (TB0MOD),29h | ld (TB0RUN),5 | ld a,(TB0CP0L) | ${pause(1200)} | ld w,(TB0CP0H)`;
    const mcu = running(code, { engine, pins: { P93: 1 } });
    pulse(mcu.pins.P93, 1000);
    mcu.run('1ms');
    expect([mcu.sfr.TB0CP0L.peek() > 0, reportsOf(mcu)]).toEqual([true, []]);
  });

  it('checks a duty against the period of a restored timer', () => {
    const [saved, mcu] = [pwm(9), pwm(9).replace('0d1h', '0f1h')].map((code) => running(code, { engine }));
    for (const machine of [saved, mcu]) machine.run('10us');
    mcu.restore(saved.save());
    mcu.sfr.TA0REG.write(100);
    expect(reportsOf(mcu)).toEqual(matching(/TA0REG is 100, but a PWM period of 64/));
  });

  describe('in a task that a kernel has started with RETI', () => {
    const TICK = 'ld (TA23MOD),1 | ld (TA2REG),250 | ld (INTETA23),1 | ld (TA23RUN),5';
    const reportsOfTask = (task) =>
      reportsAfter(
        `${widePpg(2, 900)} | ${TICK} | lda xwa,task | push xwa | pushw 8800h | reti | tick: ${pause(700)} | reti | task: ${task}`,
        { engine, vectors: { 0x54: 'tick' } },
      );

    it('lets a long handler come between the two bytes of a register', () => {
      expect(reportsOfTask('ld (TB0RG0L),5 | ld (TB0RG0H),0 | jr task')).toEqual([]);
    });

    it('reports a fault that lasts', () => {
      expect(reportsOfTask('di | ld (TB0RG0L),5')).toEqual(matching(/TB0RG0H was not written after TB0RG0L/));
    });
  });

  it('forgets a fault at a reset', () => {
    const mcu = running(`${ppg(2, 9, 5)} | halt`, { engine });
    mcu.run('10us');
    mcu.reset();
    mcu.cpu.set('PC', 0x1000);
    mcu.writeMemory(0x1000, [0x05]);
    expect([mcu.run(), mcu.diagnostics]).toEqual(['halted', []]);
  });

  describe('a write of the double buffer', () => {
    /** The timer runs on while the CPU sleeps, so the test can write at any state. */
    function writeBefore(setUp, states, value = 3) {
      const mcu = running(`${setUp.replace(/ld \(TA01RUN\)/, 'go: $&')} | halt`, { engine });
      mcu.runUntilSymbol('go');
      mcu.runCycles(mcu.cycles - mcu.horizon + 2 * (2 * 256 - states), Infinity, false);
      mcu.sfr.TA0REG.write(value);
      return reportsOf(mcu);
    }

    it.each([
      ['PWM', pwm(9, '8dh'), 'INTTA0'],
      ['PPG', ppg(9, 64, '8fh'), 'INTTA1'],
    ])('in %s mode must come 6 states before the period ends', (_, setUp, interrupt) => {
      const late = matching(new RegExp(`^forbidden-timing: the double buffer of TA0REG.*6 states.*${interrupt}`));
      expect([6, 5, 1, 0].map((states) => writeBefore(setUp, states))).toEqual([[], late, late, []]);
    });

    it('may come later if it changes nothing, or if the buffer is off', () => {
      expect([writeBefore(pwm(9, '8dh'), 1, 9), writeBefore(pwm(9, '0dh'), 1)]).toEqual([[], []]);
    });

    it.each([
      [500, 1],
      [600, 0],
    ])('%i ns before the pin ends the period causes %i reports', (nanoseconds, count) => {
      const mcu = running('ld (TA01MOD),80h | ld (TA0REG),1 | ld (TA1REG),3 | ld (TA01RUN),8bh | halt', { engine });
      pulse(mcu.pins.P70, 1000, 1000, 1000, 1000, 1000);
      mcu.runCycles(((105_000 - nanoseconds) * 20) / 1000 - mcu.horizon, Infinity, false);
      mcu.sfr.TA0REG.write(2);
      mcu.run('1ms');
      expect(reportsOf(mcu)).toEqual(Array(count).fill(expect.stringContaining('double buffer')));
    });
  });

  // At 20 MHz X is 50 ns, which is also the finest time that there is.
  describe.each([
    ['TA0IN', 'P70', 'ld (TA0REG),9 | ld (TA01RUN),1'],
    ['TA4IN', 'P73', 'ld (TA4REG),9 | ld (TA45RUN),1'],
    ['TB0IN0', 'P93', 'ld (TB0RUN),5'],
  ])('%s as a clock (manual p175)', (signal, pin, setUp) => {
    function reportsFor(...lengths) {
      const mcu = running(setUp, { engine, pins: { [pin]: 1 } });
      pulse(mcu.pins[pin], ...lengths);
      mcu.run('1ms');
      return reportsOf(mcu);
    }

    it('needs levels of 4X + 40 ns', () => {
      const short = matching(`^forbidden-timing: ${signal} kept a level for 150 ns, but needs 240 ns`);
      expect([reportsFor(150), reportsFor(1000, 150), reportsFor(250, 250, 250)]).toEqual([short, short, []]);
    });

    it('needs a period of 8X + 100 ns', () => {
      expect(reportsFor(200, 250)).toEqual(matching(`${signal} had a period of 450 ns, but needs 500 ns`));
    });

    it('takes pulses of no length as shorthand for good ones', () => {
      expect(reportsFor(0, 0, 0, 1000, 0, 0)).toEqual([]);
    });
  });

  it.each([
    ['P93', 0, 450, 500],
    ['P94', 0, 450, 500],
    ['P93', 2, 6450, 6500],
  ])('needs a capture pulse at %s with PRCK = %i to last over %i ns', (pin, source, short, enough) => {
    const reports = [short, enough].map((length) => {
      const setUp = `ld (SYSCR0),${0xa0 | source} | ld (TB0MOD),29h | ld (TB0RUN),5`;
      const mcu = running(setUp, { engine, pins: { [pin]: 1 } });
      pulse(mcu.pins[pin], length);
      mcu.run('1ms');
      return reportsOf(mcu);
    });
    expect(reports).toEqual([matching(`^forbidden-timing: TB0IN. kept a level for ${short} ns`), []]);
  });

  it.each([
    ['an interval of TMRA1', 'res 1,(TA01RUN) | ld (TA01MOD),4 | ld (TA1REG),28h | or (TA01RUN),6'],
    ['a square wave', 'res 1,(TA01RUN) | ld (TA01MOD),4 | ld (TA1REG),3 | ld (TA1FFCR),0bh | or (TA01RUN),6'],
    ['16-bit mode', 'ld (TA01MOD),43h | ld (TA0REG),24h | ld (TA1REG),0f4h | ld (TA01RUN),7'],
    ['PPG', `and (TA01RUN),0f8h | ld (TA1FFCR),6 | ${ppg('11h', '43h', '87h')}`],
    [
      'PWM beside a running TMRA1',
      `${INTERVAL} | res 0,(TA01RUN) | ld (TA01MOD),0e5h | ld (TA0REG),40h | ld (TA1FFCR),0ah | or (TA01RUN),85h`,
    ],
    ['a 16-bit interval', 'ld (TB0RUN),0 | ld (TB0FFCR),0c3h | ld (TB0MOD),25h | ldw (TB0RG1L),999 | ld (TB0RUN),5'],
    ['an event counter', 'ld (TB0RUN),0 | ld (TB0FFCR),0c3h | ld (TB0MOD),24h | ldw (TB0RG1L),999 | ld (TB0RUN),5'],
    [
      '16-bit PPG',
      'ldw (TB0RG0L),9 | ldw (TB0RG1L),99 | ld (TB0RUN),80h | ld (TB0FFCR),0eh | ld (TB0MOD),25h | ld (TB0RUN),85h',
    ],
    [
      'a one-shot pulse',
      'ld (TB0MOD),29h | ld (TB0FFCR),2 | ld (TB0RUN),5 | ldw (TB0RG0L),65000 | ldw (TB0RG1L),99 | ld (TB0FFCR),0cfh',
    ],
  ])("has nothing against the data sheets' set-up for %s", (_, code) => {
    expect(reportsAfter(code, { engine })).toEqual([]);
  });
});
