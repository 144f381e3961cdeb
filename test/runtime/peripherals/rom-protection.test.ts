// Detection of writes to ROM, from pages 20 and 31 of the TMP91C815's data sheet.
import { describe, expect, it } from 'vitest';
import { Tmp91c815 } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';

/** The handler counts in DE, and collects the flags in L. */
const program = (code) => `
        ld de,0 \n ld l,0 \n ld (INTEP01),50h \n ei 0
        ${code}
        nop \n halt
handler: inc 1,de \n or l,(EMCCR3) \n and (EMCCR3),70h \n reti`;

describe.each(ENGINES)('ROM protection, on the %s', (engine) => {
  const start = (code, options = {}) =>
    boot(program(code), { chip: 'tmp91c815', engine, vectors: { 0x84: 'handler' }, ...options });
  const finish = (mcu) => (mcu.run(), { interrupts: mcu.cpu.get('DE'), flags: mcu.cpu.get('L') & 7 });

  it.each([
    [0x70, 0x3fffff, 0],
    [0x40, 0x400000, 4],
    [0x40, 0x7fffff, 4],
    [0x50, 0x800000, 0],
    [0x20, 0x800000, 2],
    [0x20, 0xbfffff, 2],
    [0x60, 0xc00000, 0],
    [0x10, 0xc00000, 1],
    [0x10, 0xffffff, 1],
    [0x30, 0x7fffff, 0],
  ])('with EMCCR3 = %d, a write to %d sets the flags %d', (enables, address, flags) => {
    const mcu = start(`ld (EMCCR3),${enables}\n ld a,(${address})\n ld (${address}),5`);
    expect(finish(mcu)).toEqual({ interrupts: flags ? 1 : 0, flags });
    expect(mcu.readMemory(address, 1)[0]).toBe(5);
  });

  it('lets software clear a flag, but not set one', () => {
    const mcu = start('di\n ld (EMCCR3),77h\n ld (400000h),a\n ld (800000h),a\n ld (EMCCR3),73h');
    mcu.run();
    expect(mcu.sfr.EMCCR3.read()).toMatchObject({ FFLAG: false, DFLAG: true, PFLAG: false });
  });

  it('sees exactly the writes of hot code that are made while it is enabled, in any bank', () => {
    const mcu = start(`ld (LOCAL3),85h\n ld bc,2000\nwarm: ld (800000h),c\n djnz bc,warm\n ld bc,2000
loop:   ld (EMCCR3),20h\n ld (800000h),c\n ld (EMCCR3),0\n ld (800000h),c\n djnz bc,loop`);
    mcu.run({ instructions: 9001 });
    const resumed = new Tmp91c815({ engine, resume: mcu.save() });
    for (const each of [mcu, resumed]) expect(finish(each)).toEqual({ interrupts: 2000, flags: 2 });
    expect(resumed.states).toBe(mcu.states);
  });

  it("sees a write to a board's ROM, and not one from the host", () => {
    const board = { memory: { rom: { kind: 'rom', size: '1MB', chipSelect: 'CS2' } } };
    const mcu = start('ld (EMCCR3),70h\n ld (0f00000h),a', { board });
    mcu.step(5);
    mcu.writeMemory(0x400000, [1]);
    expect(finish(mcu)).toEqual({ interrupts: 1, flags: 1 });
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['rom-write']);
  });
});
