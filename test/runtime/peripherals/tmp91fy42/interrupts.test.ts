import { describe, expect, it } from 'vitest';
import { Tmp91fy42 } from '../../../../runtime/index.js';
import { ENGINES } from '../../firmware.js';
import { codesOf, isRequested } from '../../probes.js';
import { pulse, reportsOf } from '../rules.js';
import { settled, started } from './bench.js';

const wordAt = (mcu, place) => Buffer.from(mcu.readMemory(place, 2)).readUInt16LE();

describe.each(ENGINES)("the TMP91FY42's interrupts and timers on the %s", (engine) => {
  /** The levels, of a rising edge and then a falling one, that request the interrupt. */
  function edgesOf(name, pin, setUp) {
    const mcu = settled(setUp, { engine, pins: { [pin]: 0 } });
    return [1, 0].filter((level) => {
      mcu.system.interrupts.line(name).clear();
      mcu.pins[pin].drive(level);
      mcu.run('5us');
      return isRequested(mcu, name);
    });
  }

  it.each([
    ['INT0', 'P63', 'ld (P6FC),08h', 0x04],
    ['INT1', 'PA0', 'ld (PAFC),01h', 0x08],
    ['INT2', 'PA1', 'ld (PAFC),02h', 0x10],
    ['INT3', 'PA2', 'ld (PAFC),04h', 0x20],
    ['INT4', 'PA3', 'ld (PAFC),08h', 0x40],
  ])('takes %s from %s, on the edge that IIMC selects', (name, pin, select, bit) => {
    const settings = ['nop', `${select} | ld (IIMC),${0x7c - bit}`, `${select} | ld (IIMC),${bit}`];
    expect(settings.map((setUp) => edgesOf(name, pin, setUp))).toEqual([[], [1], [0]]);
  });

  it.each([0x02, 0x06])('requests INT0 while its pin is high, with IIMC = %i', (IIMC) => {
    const mcu = settled(`ld (P6FC),08h | ld (IIMC),${IIMC}`, { engine, pins: { P63: 0 } });
    const requestAt = (level) => (mcu.pins.INT0.drive(level), mcu.run('5us'), isRequested(mcu, 'INT0'));
    expect([0, 1, 0].map(requestAt)).toEqual([false, true, false]);
  });

  it.each([
    ['INT5', 'P80', 0x01, 'TB0MOD', [1, 1, 0, 1]],
    ['INT6', 'P81', 0x02, 'TB0MOD', [1, 1, 1, 1]],
    ['INT7', 'P84', 0x10, 'TB1MOD', [1, 1, 0, 1]],
    ['INT8', 'P85', 0x20, 'TB1MOD', [1, 1, 1, 1]],
  ])('takes %s from %s, on the edge of each capture mode', (name, pin, P8FC, register, edges) => {
    const edgeIn = (mode) => edgesOf(name, pin, `ld (P8FC),${P8FC} | ld (${register}),${0x20 + 8 * mode}`);
    expect([0, 1, 2, 3].flatMap(edgeIn)).toEqual(edges);
    expect(edgesOf(name, pin, `ld (P8FC),${0x33 - P8FC}`)).toEqual([]);
  });

  it('sees no edge in the choice of the pin or of the capture mode', () => {
    const mcu = settled('ld (P8FC),3 | ld (TB0MOD),30h | ld (TB0MOD),20h', { engine, pins: { P80: 0, P81: 1 } });
    expect(['INT5', 'INT6'].map((name) => isRequested(mcu, name))).toEqual([false, false]);
  });

  it.each([
    ['ends IDLE2 with I2TB1', 0x2c, 0x08, true],
    ['is lost in IDLE2 without I2TB1', 0x2c, 0, false],
    ['is lost in IDLE1', 0x28, 0x08, false],
    ['is lost in STOP', 0x24, 0x08, false],
  ])('has an INT8 that %s', (_, SYSCR2, TB1RUN, wakes) => {
    const code = `ld (P8FC),20h | ld (INTE78),40h | ld (TB1RUN),${TB1RUN} | ld (SYSCR2),${SYSCR2} | ei 0 | halt
      woken: ld (1000h),1`;
    const mcu = settled(code, { engine, vectors: { 0x48: 'woken' } });
    mcu.pins.INT8.drive(1);
    mcu.run('100us');
    expect([wordAt(mcu, 0x1000) === 1, isRequested(mcu, 'INT8')]).toEqual([wakes, false]);
  });

  it('reports a HALT that waits for an INT5 with no pin', () => {
    const mcu = settled('ld (INTE56),4 | ld (TB0RUN),8 | ei 0 | halt', { engine });
    expect(reportsOf(mcu)).toEqual([expect.stringMatching(/^endless-halt: .*INT5.*no pin/)]);
  });

  it.each([
    ['INT4', 'ld (PAFC),8 | ld (INTE34),10h', 1],
    ['INT5', 'ld (P8FC),1 | ld (INTE56),1 | ld (TB0RUN),8', 0],
  ])('ends IDLE2 on a masked request only for INT0 to INT4: %s', (name, setUp, wakes) => {
    const mcu = settled(`${setUp} | halt | ld (1000h),1`, { engine });
    mcu.pins[name].drive(1);
    mcu.run('10us');
    expect([wordAt(mcu, 0x1000), isRequested(mcu, name)]).toEqual([wakes, true]);
  });

  it('measures a pulse of 100 counts on TMRB1, also across a snapshot (p143)', () => {
    const code = `ld (P8FC),10h | ld (TB1MOD),31h | ld (INTE78),4 | ld (TB1RUN),5 | ei 0 | jr $
      ended: ld wa,(TB1CP1L) | sub wa,(TB1CP0L) | ld (1000h),wa | reti`;
    const mcu = settled(code, { engine, vectors: { 0x44: 'ended' } });
    mcu.pins.TB1IN0.drive(1);
    mcu.pins.TB1IN0.drive(0, { after: '40us' });
    mcu.run('20us');
    for (const each of [new Tmp91fy42({ resume: mcu.save(), engine }), mcu]) {
      each.run('50us');
      expect([wordAt(each, 0x1000), codesOf(each)]).toEqual([100, []]);
    }
  });

  it('gives a pulse of 2 ms, 3 ms after a trigger (p141)', () => {
    const code = `ld (TB0MOD),29h | ld (TB0FFCR),0c2h | ld (P8CR),4 | ld (P8FC),5 | ld (INTE56),4 | ld (TB0RUN),5
      ei 0 | jr $
      trigger: ld wa,(TB0CP0L) | add wa,7500 | ld (TB0RG0L),wa | add wa,5000 | ld (TB0RG1L),wa
      ld (TB0FFCR),0cfh | ld (INTCLR),1ch | ld (INTETB0),40h | reti
      ended: ld (TB0FFCR),0c3h | ld (INTETB0),0 | reti`;
    const mcu = settled(code, { engine, vectors: { 0x3c: 'trigger', 0x70: 'ended' } });
    const edges = [];
    mcu.pins.P82.watch((level, seconds) => edges.push([level, Math.round(seconds * 1e6)]));
    mcu.pins.P80.drive(1, { at: '1ms' });
    mcu.run('40ms');
    expect(edges).toEqual([
      [1, 4000],
      [0, 6000],
    ]);
    expect(codesOf(mcu)).toEqual([]);
  });

  it('measures a frequency on TMRB1, with TA1OUT as the gate (p142)', () => {
    // TA1OUT is high for 125 counts of 6.4 us.
    const code = `ld (P8FC),10h | ld (TB1MOD),38h | ld (TB1RUN),5
      ld (TA01MOD),3 | ld (TA0REG),125 | ld (TA1FFCR),0ah | ld (TA01RUN),5`;
    const mcu = started(code, { engine });
    for (let time = 1; time < 2000; time += 4) mcu.pins.P84.drive((time >> 2) & 1, { after: `${time}us` });
    mcu.run('2ms');
    expect(wordAt(mcu, 0x19e) - wordAt(mcu, 0x19c)).toBe(100);
  });

  it('gives a square wave of 6 counts at TA7OUT (p115)', () => {
    const code = 'ld (TA67MOD),4 | ld (TA7REG),3 | ld (TA7FFCR),0bh | ld (P7CR),20h | ld (P7FC),20h | ld (TA67RUN),6';
    const mcu = settled(code, { engine });
    const times = [];
    mcu.pins.P75.watch((_, seconds) => times.push(Math.round(seconds * 1e9)));
    mcu.run('5us');
    expect([times[1] - times[0], times[2] - times[1], isRequested(mcu, 'INTTA7')]).toEqual([1200, 1200, true]);
  });

  it.each([
    [0, []],
    [2, ['reserved-value']],
    [4, []],
    [6, ['reserved-value']],
  ])('has a clock pin only for TMRA0 and TMRA4: TMRA%i', (x, codes) => {
    const mcu = settled(`ld (TA${x}REG),2 | ld (TA${x}${x + 1}RUN),5`, { engine });
    if (codes.length === 0) pulse(mcu.pins[`TA${x}IN`], 50_000, 1000, 1000);
    mcu.run('200us');
    expect(codesOf(mcu)).toEqual(codes);
    expect(isRequested(mcu, `INTTA${x}`)).toBe(codes.length === 0);
  });

  it.each([
    [500, 1, []],
    [450, 1, ['forbidden-timing']],
    [450, 0, []],
  ])('needs pulses of 8 clocks and 100 ns at an enabled INT5 (p295): %i ns at level %i', (width, level, codes) => {
    const mcu = started(`ld (P8FC),1 | ld (INTE56),${level}`, { engine });
    pulse(mcu.pins.INT5, 1000, width);
    mcu.run('200us');
    expect(codesOf(mcu)).toEqual(codes);
  });

  it('starts micro DMA from INT6', () => {
    const code = `ld xwa,1000h | ldc dmas0,xwa | ld wa,9 | ldc dmac0,wa | ld a,14h | ldc dmam0,a
      ld (DMA0V),10h | ld (P8FC),2 | ei 0 | loop: ldc xwa,dmas0 | ld (1000h),wa | jr loop`;
    const mcu = started(code, { engine });
    pulse(mcu.pins.INT6, 5000, 5000, 5000, 5000);
    mcu.run('200us');
    expect(wordAt(mcu, 0x1000)).toBe(0x1002);
  });

  it('converts AN3 at P53 in 84 states (p214, p215)', () => {
    const mcu = settled('ld (ADMOD1),0c3h', { engine });
    mcu.analog.VREFH.set(3);
    mcu.analog.AN3.set(1.5);
    mcu.sfr.ADMOD0.write(1);
    mcu.run('7.9us');
    expect(isRequested(mcu, 'INTAD')).toBe(false);
    mcu.run('0.6us');
    expect([isRequested(mcu, 'INTAD'), wordAt(mcu, 0x2a6) >> 6]).toEqual([true, 512]);
  });
});
