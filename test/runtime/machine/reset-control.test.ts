import { describe, expect, it } from 'vitest';
import { readTable } from '../../reference-data.js';
import { boot, ENGINES } from '../firmware.js';
import { bytesAt, codesOf, runToState, step } from '../probes.js';

const BUSY = `
        ld      (1000h),5ah
        ld      xix,12345678h
        ld      (INTETA01),11h
        ld      (TA0REG),1
        ld      (TA01MOD),1
        ld      (TA01RUN),5
        ld      (MVEC1),0
        ld      (DMA1V),0ah
        ld      (EMCCR1),0
        ldf     2
        ei      3
loop:   jr      loop`;

describe.each(ENGINES)('RESET pin (%s)', (engine) => {
  function busy() {
    const mcu = boot(BUSY, { engine });
    mcu.run('100us');
    return mcu;
  }

  it('sets PC, XSP, IFF and RFP, and keeps the RAM and the other CPU registers', () => {
    const mcu = busy();
    mcu.pins.RESET.drive(0);
    expect(mcu.cpu.getState()).toMatchObject({ pc: 0xff0000, xsp: 0x100, xix: 0x12345678 });
    expect([mcu.cpu.get('SR') >> 8, bytesAt(mcu, 0x1000, 1)]).toEqual([0xf8, [0x5a]]);
  });

  it('gives every register its reset value', () => {
    const mcu = busy();
    mcu.pins.RESET.drive(0);
    mcu.run('100us');
    for (const { name, address, reset, undefined_mask: unknown } of readTable('chip/registers.tsv')) {
      expect(mcu.system.registers[Number(address)] & ~unknown, name).toBe(Number(reset));
    }
  });

  it('holds the CPU and the watchdog for as long as it is low', () => {
    const mcu = boot(' ld xsp,3000h\n ld (WDMOD),84h\n halt\nbitten: halt', {
      engine,
      bare: true,
      vectors: { 0x24: 'bitten' },
    });
    mcu.pins.RESET.drive(0);
    mcu.run('100ms');
    expect([mcu.run(), mcu.instructions, mcu.diagnostics]).toEqual(['halted', 0, []]);
    mcu.pins.RESET.drive(1);
    const overflow = mcu.states + 2 ** 15;
    runToState(mcu, overflow - 1);
    expect([mcu.instructions, mcu.diagnostics]).toEqual([3, []]);
    runToState(mcu, overflow);
    expect(codesOf(mcu)).toEqual(['watchdog-overflow']);
  });

  it('forgets an NMI that came while it was low', () => {
    const mcu = busy();
    mcu.pins.RESET.drive(0);
    mcu.pins.NMI.drive(0);
    mcu.pins.RESET.drive(1);
    step(mcu);
    expect(mcu.cpu.pc).toBe(0xff0005);
  });

  it('takes effect after the instruction that pulls it low', () => {
    const mcu = boot(' ld (P8CR),1\n ld (P8),0\n inc 1,xiy\n halt', { engine });
    mcu.pins.P80.watch((level) => level === 0 && mcu.pins.RESET.drive(0));
    expect([mcu.run(), mcu.cpu.pc, mcu.cpu.get('XIY')]).toEqual(['halted', 0xff0000, 0]);
  });
});

it.each([
  ['8us', ['forbidden-timing']],
  ['9us', []],
])('wants RESET low for 10 states at the reset gear, which is 8.9 us: %s', (width, codes) => {
  const mcu = boot(' halt');
  mcu.pins.RESET.drive(0);
  mcu.pins.RESET.release({ after: width });
  mcu.run();
  expect(mcu.diagnostics.map(({ code }) => code)).toEqual(codes);
});
