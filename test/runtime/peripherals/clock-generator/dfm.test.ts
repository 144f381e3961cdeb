import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested, runCycles, step } from '../../probes.js';
import { FROM_DFM, halted, messagesOf, secondsUntil, startTimer, TO_DFM, TO_NORMAL, TO_SLOW } from './programs.js';

describe.each(ENGINES)('the DFM (%s)', (engine) => {
  const options = { chip: 'tmp91c815', engine, clock: '4MHz' };

  it.each([
    [0, 8e6],
    [1, 4e6],
    [4, 0.5e6],
  ])('turns 4 MHz into 16 MHz, so that gear %i gives %i states a second', (gear, rate) => {
    const mcu = boot(`${TO_DFM} ld (SYSCR1),${gear}\nloop: jr loop`, options);
    mcu.run('2ms');
    const { seconds } = mcu;
    expect(step(mcu, 1001) / (mcu.seconds - seconds)).toBeCloseTo(rate, 2);
    expect(messagesOf(mcu)).toEqual([]);
  });

  it.each([
    [0x40, 4096],
    [0x50, 1024],
  ])('after DFMCR0 = %i is locking up for %i cycles, at the old speed', (control, cycles) => {
    const mcu = halted('nop', options);
    mcu.sfr.DFMCR0.write(control);
    runCycles(mcu, cycles - 2);
    mcu.sfr.DFMCR0.write(control);
    expect([mcu.sfr.DFMCR0.read().DLUPFG, mcu.system.clocks.gear]).toEqual([true, 1]);
    runCycles(mcu, 2);
    expect(mcu.sfr.DFMCR0.read().DLUPFG).toBe(false);
  });

  it.each([
    ['fFPH', 0, 50e-6],
    ['fc/16', 2, 800e-6],
  ])('feeds the prescalers through %s', (_, source, seconds) => {
    const mcu = halted(`or (SYSCR0),${source} ${TO_DFM}`, options);
    startTimer(mcu);
    expect(secondsUntil(mcu, () => isRequested(mcu, 'INTTA0'), 0.9 * seconds) / seconds).toBeCloseTo(1, 2);
  });

  it('gives the watchdog 4.096 ms', () => {
    const mcu = halted(TO_DFM, options);
    mcu.sfr.WDCR.write(0x4e);
    mcu.sfr.WDMOD.write(0x84);
    expect(secondsUntil(mcu, () => mcu.diagnostics.length > 0, 4e-3)).toBeCloseTo(4.096e-3, 9);
  });

  it('gives an AD conversion its 84 states', () => {
    const mcu = halted(`ld (ADMOD1),0c0h ${TO_DFM}`, options);
    mcu.sfr.ADMOD0.write(0x01);
    expect(secondsUntil(mcu, () => isRequested(mcu, 'INTAD'))).toBeCloseTo(10.5e-6, 9);
  });

  it('lets the UART receive and send at 500 kbps', () => {
    const setUp = 'ld (PCCR),1 | ld (PCFC),1 | ld (SC0MOD0),2ah | ld (SC0MOD1),80h';
    const mcu = halted(`${TO_DFM} ${setUp}`, options);
    mcu.serial0.send('U');
    mcu.run('30us');
    mcu.sfr.SC0BUF.write(mcu.sfr.SC0BUF.read());
    expect(mcu.measurePin('TXD0', { periods: 3 }).frequency).toBeCloseTo(250e3, 3);
    mcu.run();
    expect([mcu.serial0.output, messagesOf(mcu)]).toEqual(['U', []]);
  });

  it('is stopped by a reset', () => {
    const mcu = halted(TO_DFM, options);
    mcu.reset();
    expect([mcu.sfr.DFMCR0.read().ACT, mcu.system.clocks.gear]).toEqual(['STOP', 16]);
  });

  it.each([
    ['from SLOW mode through NORMAL mode', `${TO_SLOW}${TO_NORMAL}${TO_DFM}`, []],
    ['to SLOW mode in two steps', `${TO_DFM}${FROM_DFM}${TO_SLOW}`, []],
    ['to STOP in two steps', `ld (SYSCR2),24h ${TO_DFM}${FROM_DFM}`, []],
    ['to IDLE1', `ld (SYSCR2),28h ${TO_DFM}`, []],
    ['to the oscillator and back', `${TO_DFM} ld (DFMCR0),0c0h | ld (DFMCR0),80h`, []],
    ['on in SLOW mode', 'set 3,(SYSCR1) | ld (DFMCR0),40h', ['changed in SLOW mode']],
    ['off in one step', `${TO_DFM} ld (DFMCR0),0`, ['stopped while in use']],
    ['to SLOW mode directly', `${TO_DFM} set 3,(SYSCR1)`, ['SLOW mode was selected while the DFM was running']],
    ['to STOP directly', `${TO_DFM} ld (SYSCR2),24h`, ['STOP mode was entered while the DFM was running']],
    ['without its oscillator', `${TO_DFM} ld (DFMCR0),0c0h ${TO_SLOW}`, ['oscillator was stopped while the DFM']],
    ['in during the lock-up', 'ld (DFMCR0),40h | ld (DFMCR0),80h', ['before it had locked']],
    ['in after it was stopped', `${TO_DFM}${FROM_DFM} ld (DFMCR0),80h`, ['before it had locked']],
  ])('switched %s', (_, code, reports) => {
    expect(messagesOf(halted(code, options))).toEqual(reports.map((text) => expect.stringContaining(text)));
  });

  it.each([
    [999_999, ['forbidden-setting']],
    [1e6, []],
    [6.75e6, []],
    [6_750_001, ['forbidden-setting']],
  ])('on an oscillator of %i Hz reports %j', (clock, codes) => {
    expect(codesOf(halted(TO_DFM, { ...options, clock }))).toEqual(codes);
  });
});
