import { describe, expect, it } from 'vitest';
import { codesOf, isRequested } from '../../probes.js';
import { AS_SLAVE, bench, edgesOf, i2c, logOf, SETUPS, SLAVE_HANDLER } from './bench.js';
import { masterOf, monitor } from './devices.js';

describe.each(SETUPS)('the I2C slave of the $chip ($engine)', (setup) => {
  /** A slave with the address 0x11, which sleeps in IDLE2 between its interrupts unless `code` says otherwise. */
  function slave({ code = AS_SLAVE, ...settings } = {}) {
    const mcu = bench(setup, `${i2c(settings)} | ${code}`, { handler: SLAVE_HANDLER });
    mcu.run('50us');
    const [traffic, master] = [monitor(mcu), masterOf(mcu)];
    master.start();
    return { mcu, master, traffic };
  }

  it('receives after its address, with AAS set only for that word', () => {
    const { mcu, master, traffic } = slave();
    master.write(0x22, 0x5a, 0xff);
    master.stop();
    expect([traffic(), logOf(mcu)]).toEqual(['S 22+ 5a+ ff+ P', [0x24, 0x22, 0x20, 0x5a, 0x20, 0xff]]);
    expect([mcu.sfr.SBI0SR.readByte(), codesOf(mcu)]).toEqual([0x10, []]);
  });

  it('ignores a transfer to another address, except for BB', () => {
    const { mcu, master, traffic } = slave();
    master.write(0x24, 0x22);
    expect(mcu.sfr.SBI0SR.read().BB).toBe(true);
    master.stop();
    expect([traffic(), logOf(mcu), mcu.sfr.SBI0SR.read().BB]).toEqual(['S 24- 22- P', [], false]);
  });

  it('transmits after a repeated start, until the master does not acknowledge', () => {
    const { mcu, master, traffic } = slave();
    master.write(0x22);
    master.start();
    master.write(0x23);
    master.read(false);
    master.read(true);
    master.stop();
    expect([traffic(), logOf(mcu)]).toEqual(['S 22+ S 23+ c1+ c2- P', [0x24, 0x22, 0x64, 0x60, 0x61]]);
  });

  it('answers a general call, and shows AD0 until the stop condition', () => {
    const { mcu, master, traffic } = slave();
    master.write(0x00, 0x06);
    master.stop();
    expect([traffic(), logOf(mcu)]).toEqual(['S 00+ 06+ P', [0x26, 0x00, 0x22, 0x06]]);
    expect(mcu.sfr.SBI0SR.read().AD0).toBe(false);
  });

  it('receives any first word in the free data format', () => {
    const { mcu, master, traffic } = slave({ als: 1 });
    master.write(0x77, 0x01);
    master.stop();
    expect([traffic(), logOf(mcu)]).toEqual(['S 77+ 01+ P', [0x24, 0x77, 0x20, 0x01]]);
  });

  it('holds SCL low until one low time after software has responded', () => {
    const { mcu, master } = slave({ code: 'nop' });
    master.write(0x22);
    const edges = edgesOf(mcu, 'SCL');
    mcu.pins.SCL.release();
    mcu.run('1ms');
    const responded = mcu.cycles;
    mcu.sfr.SBI0CR2.write(0x18);
    mcu.run('20us');
    expect([edges, mcu.sfr.SBI0SR.read().BB]).toEqual([[responded + 128], true]);
  });

  it('counts no acknowledge pulse while ACK is 0', () => {
    const { mcu, master } = slave();
    master.write(0x22);
    mcu.sfr.SBI0CR1.write({ BC: 3, SCK: 'CLOCKS_16' });
    master.shift(0b110_011, 6);
    master.stop();
    expect(logOf(mcu).slice(2)).toEqual([0x20, 0b110, 0x21, 0b011]);
  });

  it('sees nothing in IDLE2 while I2SBI0 is 0', () => {
    const { mcu, master, traffic } = slave({ code: 'halt' });
    master.write(0x22);
    expect([traffic(), isRequested(mcu, 'INTSBI')]).toEqual(['S 22-', false]);
  });

  it('goes on from a snapshot in the middle of its address', () => {
    const { mcu, master } = slave();
    master.shift(0x2, 4);
    const resumed = bench(setup, 'nop');
    resumed.restore(mcu.save());
    expect(masterOf(resumed).shift(0b0010_1, 5)).toEqual([0, 0, 1, 0, 0]);
    resumed.run('20us');
    expect(logOf(resumed)).toEqual([0x24, 0x22]);
  });
});
