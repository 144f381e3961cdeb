import { describe, expect, it } from 'vitest';
import { PeripheralStub, Tmp91c815, Tmp91c829, Tmp91fy42 } from '../../../../runtime/index.js';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested, runCycles, runToState, step } from '../../probes.js';
import { FS, halted, messagesOf, secondsUntil, startTimer, TO_NORMAL, TO_SLOW } from './programs.js';

const CHIPS = [
  ['tmp91fy42', 27e6],
  ['tmp91c815', 16e6],
];
const CASES = ENGINES.flatMap((engine) => CHIPS.map(([chip, fc]) => [chip, engine, fc]));

describe.each(CASES)('the two oscillators of the %s (%s)', (chip, engine, fc) => {
  const options = { chip, engine, clock: fc, vectors: { 0x20: 'return' } };
  const inCycles = (seconds) => Math.round(seconds * fc);

  function pulseNmi(mcu) {
    mcu.pins.NMI.drive(0);
    mcu.pins.NMI.drive(1);
  }

  it('run 16384 states in each second of SLOW mode', () => {
    const mcu = halted(TO_SLOW, options);
    const states = mcu.states;
    runCycles(mcu, 365 * 86400 * fc);
    expect(mcu.states - states).toBe(365 * 86400 * 16384);
    expect([mcu.sfr.SYSCR0.read().XEN, messagesOf(mcu)]).toEqual([false, []]);
  });

  it('go to SLOW mode and back, to the same gear', () => {
    const mcu = boot(` ld (SYSCR1),1\n${TO_SLOW}${TO_NORMAL}return: jr return`, options);
    mcu.run('20ms');
    const cycles = mcu.cycles;
    const states = step(mcu, 100);
    expect([mcu.cycles - cycles, mcu.sfr.SYSCR1.read().SYSCK, messagesOf(mcu)]).toEqual([states * 4, false, []]);
  });

  it.each([
    [1, 2 ** 8 / FS],
    [2, 0.5],
    [3, 2],
  ])('count the warm-up on fs in NORMAL mode: WUPTM = %i takes %f s', (code, seconds) => {
    const mcu = halted(`set 6,(SYSCR0) | ld (SYSCR2),${(code << 4) | 0x0c}`, options);
    mcu.sfr.SYSCR0.modify({ WUEF: true });
    runCycles(mcu, inCycles(seconds - 1 / FS) - 4);
    expect(mcu.sfr.SYSCR0.read().WUEF).toBe(true);
    runCycles(mcu, inCycles(1 / FS) + 8);
    expect(mcu.sfr.SYSCR0.read().WUEF).toBe(false);
  });

  it('count the warm-up on fc in SLOW mode', () => {
    const mcu = halted(`${TO_SLOW} ld (SYSCR2),3ch`, options);
    mcu.sfr.SYSCR0.modify({ XEN: true, WUEF: true });
    const seconds = secondsUntil(mcu, () => !mcu.sfr.SYSCR0.read().WUEF);
    expect(seconds).toBeGreaterThanOrEqual(2 ** 16 / fc);
    expect(seconds).toBeLessThan(2 ** 16 / fc + 2 / FS);
  });

  it('give the timers 2^3/fs as phiT1 in SLOW mode, whatever the gear', () => {
    const mcu = halted(`ld (SYSCR1),3 ${TO_SLOW}`, options);
    startTimer(mcu);
    expect(secondsUntil(mcu, () => isRequested(mcu, 'INTTA0'))).toBeCloseTo(800 / FS, 6);
  });

  it('stop a prescaler on fc/16 together with fc', () => {
    const mcu = halted(`set 1,(SYSCR0) ${TO_SLOW}`, options);
    startTimer(mcu);
    mcu.run('1s');
    expect(isRequested(mcu, 'INTTA0')).toBe(false);
    mcu.sfr.SYSCR0.modify({ XEN: true });
    expect(Math.abs(secondsUntil(mcu, () => isRequested(mcu, 'INTTA0')) - 12800 / fc)).toBeLessThan(2 / FS);
  });

  it('give the watchdog 2 s in SLOW mode', () => {
    const mcu = halted(TO_SLOW, options);
    mcu.sfr.WDCR.write(0x4e);
    mcu.sfr.WDMOD.write(0x84);
    expect(secondsUntil(mcu, () => mcu.diagnostics.length > 0, 1.99)).toBeCloseTo(2, 4);
  });

  it('let the UART send at fs/2 divided by 16 in SLOW mode', () => {
    const [control, select] = chip === 'tmp91fy42' ? ['P9CR', 'P9FC'] : ['PCCR', 'PCFC'];
    const mcu = halted(
      `${TO_SLOW} ld (${control}),1 | ld (${select}),1 | ld (SC0MOD0),0ah | ld (SC0MOD1),80h`,
      options,
    );
    mcu.sfr.SC0BUF.write(0x55);
    expect(mcu.measurePin('TXD0', { periods: 3 }).frequency).toBeCloseTo(FS / 2 / 16 / 2, 2);
    mcu.run();
    expect([mcu.serial0.output, messagesOf(mcu)]).toEqual(['U', []]);
  });

  it("wake from STOP in NORMAL mode, as in the sheets' example", () => {
    const mcu = halted(`${TO_SLOW} ld (SYSCR2),25h | ld (SYSCR0),60h`, options);
    pulseNmi(mcu);
    expect(inCycles(secondsUntil(mcu, () => !mcu.cpu.halted, 16000 / fc))).toBe(2 ** 14);
    expect(mcu.sfr.SYSCR0.read()).toMatchObject({ XEN: true, XTEN: false });
    expect([mcu.sfr.SYSCR1.read().SYSCK, messagesOf(mcu)]).toEqual([false, []]);
  });

  it('wake from STOP in SLOW mode, after a warm-up on fs', () => {
    const mcu = halted('ld (SYSCR2),25h | ld (SYSCR0),98h', options);
    pulseNmi(mcu);
    expect(secondsUntil(mcu, () => !mcu.cpu.halted, 0.49)).toBeCloseTo(0.5, 6);
    expect(mcu.sfr.SYSCR0.read()).toMatchObject({ XEN: false, XTEN: true });
    expect([mcu.sfr.SYSCR1.read().SYSCK, messagesOf(mcu)]).toEqual([true, []]);
  });

  it.each([
    ['fc is stopped in NORMAL mode', 'res 7,(SYSCR0)', {}, 'SYSCR0.XEN is 0'],
    ['fs is stopped in SLOW mode', `${TO_SLOW} res 6,(SYSCR0)`, {}, 'SYSCR0.XTEN is 0'],
    ['fs is selected while it is off', 'res 6,(SYSCR0) | set 3,(SYSCR1)', {}, 'SYSCR0.XTEN is 0'],
    ['fs is selected and none is fitted', 'set 6,(SYSCR0) | set 3,(SYSCR1)', { lowClock: 'none' }, 'none is fitted'],
    ['STOP is to end on an oscillator that is off', 'ld (SYSCR2),14h | res 5,(SYSCR0) | halt', {}, 'SYSCR0.RXEN is 0'],
  ])('stand still until a reset if %s', (_, code, more, reason) => {
    const mcu = halted(`${code} | ld (1000h),1`, { ...options, ...more });
    startTimer(mcu);
    pulseNmi(mcu);
    expect(mcu.run()).toBe('halted');
    const { instructions } = mcu;
    mcu.run('1s');
    expect([mcu.instructions, mcu.readMemory(0x1000, 1)[0], isRequested(mcu, 'INTTA0')]).toEqual([
      instructions,
      0,
      false,
    ]);
    expect(messagesOf(mcu)).toEqual([
      expect.stringMatching(`^forbidden-setting: .* but ${reason}, so the chip stands still`),
    ]);
    const resumed = new mcu.constructor({ engine, resume: mcu.save() });
    expect([resumed.run(), resumed.instructions]).toEqual(['halted', instructions]);
    mcu.reset();
    expect(mcu.run({ instructions: 2 })).toBe('instructions');
  });

  it('hold the CPU for whole states while WAIT is low in SLOW mode', () => {
    const statesAt = (code) => {
      const mcu = halted(`ld (BEXCS),2 | res 7,(B2CS) ${code} | halt | ld a,(100000h)`, options);
      mcu.pins.WAIT.drive(0);
      const { states } = mcu;
      pulseNmi(mcu);
      runToState(mcu, states + 100);
      mcu.pins.WAIT.drive(1);
      mcu.run();
      return mcu.states - states;
    };
    expect(statesAt('')).toBeGreaterThan(100);
    expect(statesAt(TO_SLOW)).toBe(statesAt(''));
  });

  it('report a warm-up that cannot end', () => {
    const mcu = halted('set 6,(SYSCR0) | set 2,(SYSCR0)', { ...options, lowClock: 'none' });
    mcu.run('5s');
    expect(mcu.sfr.SYSCR0.read().WUEF).toBe(true);
    expect(messagesOf(mcu)).toEqual([expect.stringContaining('none is fitted, so SYSCR0.WUEF stays 1')]);
  });

  it('report a switch before the end of the warm-up', () => {
    expect(codesOf(halted('set 6,(SYSCR0) | set 2,(SYSCR0) | set 3,(SYSCR1)', options))).toEqual(['forbidden-timing']);
  });

  it.each([
    ['IDLE1', 0x28, [false, false]],
    ['STOP', 0x24, [true, true]],
    ['STOP with DRVE', 0x25, [false, false]],
    ['IDLE1 with SELDRV', 0x2a, [false, true]],
    ['IDLE1 with SELDRV and DRVE', 0x2b, [false, false]],
    ['STOP with SELDRV', 0x26, [true, true]],
    ['IDLE2 with SELDRV', 0x2e, [false, false]],
  ])('drive or float the pins in %s', (_, mode, [onFy42, onC815]) => {
    const mcu = halted(`ld (P7CR),1 | ld (SYSCR2),${mode}`, options);
    expect(mcu.pins.P70.floating).toBe(chip === 'tmp91fy42' ? onFy42 : onC815);
    pulseNmi(mcu);
    mcu.run('3ms');
    expect(mcu.pins.P70.floating).toBe(false);
  });

  it('name the stopped oscillator when a HALT waits for INTRTC', () => {
    const level = chip === 'tmp91fy42' ? '(INTES2RTC),10h' : '(INTERTCKEY),1';
    const sleep = `ld ${level} | ld (SYSCR2),28h | ei 0`;
    expect(messagesOf(halted(`set 6,(SYSCR0) | ${sleep}`, options))).toEqual([]);
    expect(messagesOf(halted(`res 6,(SYSCR0) | ${sleep}`, options))).toEqual([
      expect.stringMatching(/^endless-halt: .*the low-speed oscillator is off/),
    ]);
  });
});

describe('the low-speed oscillator', () => {
  it('is on after a reset of the TMP91C815, and off after one of the TMP91FY42', () => {
    expect([new Tmp91c815(), new Tmp91fy42()].map(({ sfr }) => sfr.SYSCR0.read().XTEN)).toEqual([true, false]);
  });

  it.each([
    ['IDLE2', 'ld (SYSCR2),2ch', FS],
    ['IDLE1', 'ld (SYSCR2),28h', FS],
    ['a reset', 'nop', FS],
    ['STOP', 'ld (SYSCR2),24h | set 4,(SYSCR0)', 0],
    ['IDLE2 with XTEN at 0', 'res 6,(SYSCR0)', 0],
  ])("ticks for a user's peripheral in %s", (mode, code, ticks) => {
    let clock;
    class Watchdog extends PeripheralStub {
      low = (clock = this.services.clock('low'));
    }
    const mcu = halted(code, { chip: 'tmp91c815', peripherals: { Watchdog } });
    if (mode === 'a reset') mcu.pins.RESET.drive(0);
    const before = clock.ticks;
    runCycles(mcu, mcu.system.hertz);
    expect(clock.ticks - before).toBe(ticks);
  });

  it.each([
    [{}, 16384],
    [{ lowClock: '30kHz' }, 15000],
    [{ board: { lowClock: 34000 } }, 17000],
    [{ board: { lowClock: 'none' }, lowClock: 32000 }, 16000],
    [{ clock: '14.7456MHz' }, 16384],
    [{ clock: 9_999_991 }, 16384],
  ])('with %j gives %i states a second, also after a snapshot', (options, rate) => {
    const mcu = new Tmp91fy42({ resume: halted(TO_SLOW, { chip: 'tmp91fy42', ...options }).save() });
    const states = mcu.states;
    runCycles(mcu, 1000 * mcu.system.hertz);
    expect(mcu.states - states).toBe(1000 * rate);
  });

  it.each([
    [() => new Tmp91c829({ lowClock: '32.768kHz' }), 'the TMP91C829 has no low-speed oscillator'],
    [() => new Tmp91c829({ board: { lowClock: 'none' } }), 'the TMP91C829 has no low-speed oscillator'],
    [() => new Tmp91fy42({ lowClock: 'off' }), 'or write none'],
    [() => new Tmp91fy42({ lowClock: 32.768 }), "a frequency such as '32.768kHz', or 'none'"],
    [() => new Tmp91fy42({ lowClock: '32MHz' }), 'must not be faster than the main clock'],
    [
      () => new Tmp91fy42().restore(new Tmp91fy42({ lowClock: 'none' }).save()),
      "low-speed clock is none, and this machine's is 32768 Hz",
    ],
  ])('refuses a setting that cannot be: %#', (make, message) => {
    expect(make).toThrow(message);
  });
});

describe.each(ENGINES)("the TMP91FY42's noise reduction and DFM registers (%s)", (engine) => {
  const options = { chip: 'tmp91fy42', engine };

  it('float ALE until ALEEN is set', () => {
    expect(halted('nop', options).pins.ALE.floating).toBe(true);
    const { pins } = new Tmp91fy42({ resume: halted('set 3,(EMCCR0)', options).save() });
    expect([pins.ALE.floating, pins.ALE.level]).toEqual([false, 0]);
  });

  it.each([
    ['set 6,(SYSCR0) | ld (EMCCR0),20h', []],
    ['res 0,(EMCCR0) | set 6,(SYSCR0)', ['forbidden-setting']],
    ['res 1,(EMCCR0) | ld (SYSCR2),24h', ['forbidden-setting']],
    ['ld (EMCCR0),24h | ld (SYSCR2),24h', []],
    ['ld (DFMCR0),0', []],
    ['ld (DFMCR0),80h', ['wrong-fixed-bit']],
    ['ld (DFMCR1),0bh', ['forbidden-setting']],
    ['ld (EMCCR1),0 | ld (DFMCR0),0', ['protected-write']],
  ])('after `%s` report %j, and keep the speed', (code, codes) => {
    const mcu = halted(code, options);
    expect([codesOf(mcu), mcu.system.clocks.gear]).toEqual([codes, 1]);
  });
});
