import { describe, expect, it } from 'vitest';
import { ENGINES } from '../../firmware.js';
import { pulse, reportsOf } from '../rules.js';
import { bench, i2c, logOf, sio, start } from './bench.js';

describe.each(ENGINES)('what the data sheets forbid on the serial bus (%s)', (engine) => {
  const setup = { chip: 'tmp91fy42', engine };
  const FREE = 'ld (SBI0CR2),18h | call free';

  it.each([
    [`${i2c()} | ld (ODE),4 | ${start(0xa0)}`, /^forbidden-setting: P6\d is an I2C line, but ODE.ODE6\d is 0/],
    [`${i2c()} | ld (P6FC),4 | ${start(0xa0)}`, /^unrouted-pin: .* connect SO to no pin/],
    [`${i2c()} | ld (SYSCR0),0a2h | ${start(0xa0)}`, /^forbidden-setting: SYSCR0.PRCK must select fFPH/],
    [`${i2c({ sck: 7 })} | ${start(0xa0)}`, /^reserved-value: SBI0CR1.SCK is 7/],
    [`${i2c()} | ${start(0xa0)} | ld (SBI0CR2),10h`, /^forbidden-setting: .* left I2C mode while the bus was busy/],
    [`${i2c()} | ld (SBI0CR1),20h | ld (SBI0CR2),4`, /^forbidden-setting: SBI0CR1.BC must be 0/],
    [`${i2c()} | ${start(0xa0)} | ld (SBI0CR2),0d8h | ld (SBI0CR2),18h`, /^forbidden-timing: .* before the stop/],
    [`${i2c()} | ${start(0xa0)} | ${FREE} | ld (SBI0CR2),0f8h`, /^forbidden-timing: .* ns after SCL rose.* 4700 ns/],
    [`${i2c()} | ${start(0xa0)} | ld (SBI0CR2),18h | ld (SBI0CR2),0f8h`, /^forbidden-timing: .* before SCL rose/],
    [`${sio(0x10)} | ld (SBI0CR1),90h`, /^reserved-value: SBI0CR1.SIOM is 1/],
    [`${sio(0x36)} | ld (SBI0CR1),0b6h | ld (SBI0CR1),0b5h`, /^forbidden-setting: .* changed during a transfer/],
    [`${sio(6)} | ld (SBI0DBR),1 | ld (SBI0CR1),86h | ld (SBI0DBR),2`, /^serial-overwrite: SBI0DBR/],
    [
      `${sio(0x20)} | ld (SBI0DBR),1 | ld (SBI0CR1),0a0h | ld b,40 | djnz b,$ | ld (SBI0DBR),2`,
      /^forbidden-setting: SBI0DBR was written before the received word was read/,
    ],
  ])('is reported (%#)', (code, report) => {
    const mcu = bench(setup, code);
    mcu.run('400us');
    expect(reportsOf(mcu)).toEqual([expect.stringMatching(report)]);
  });

  it('includes a start while P4EN is 0, which waits until it is set', () => {
    const mcu = bench(setup, `${i2c()} | ld (SBI0BR1),0 | ${start(0xa0)}`);
    mcu.run('400us');
    expect(reportsOf(mcu)).toEqual([expect.stringMatching(/^forbidden-setting: .*SBI0BR1.P4EN is 0/)]);
    expect([logOf(mcu), mcu.pins.SDA.level]).toEqual([[], 1]);
    mcu.sfr.SBI0BR1.write({ P4EN: true });
    mcu.run('400us');
    expect(logOf(mcu)).toEqual([0xe1]);
  });

  it.each([
    [500, 0],
    [400, 1],
  ])('counts an SCK pulse of %i ns at 16 MHz as %i mistakes', (nanoseconds, count) => {
    const mcu = bench(setup, `${sio(0x37)} | ld (SBI0CR1),0b7h`, { pins: { SCK: 1 } });
    pulse(mcu.pins.SCK, nanoseconds);
    mcu.run('200us');
    expect(reportsOf(mcu)).toEqual(Array(count).fill(expect.stringMatching(/^forbidden-timing: SCK kept a level/)));
  });
});
