import { describe, expect, it } from 'vitest';
import { disassemble } from '../../../runtime/tools/disassembler/instruction-text.js';
import { boot, ENGINES } from '../firmware.js';

const ROUNDS = 10_000;

describe.each(ENGINES)('on the %s', (engine) => {
  /** Runs the code often enough to have it translated. */
  function repeat(code) {
    const mcu = boot(` ld iz,${ROUNDS}\nloop:\n ${code}\n djnz iz,loop\n halt`, { engine });
    mcu.run();
    return mcu;
  }

  it.each([
    ['POP SR while interrupts are enabled', 'ei 6\n push sr\ncause: pop sr', 'forbidden-instruction'],
    ['POP SR that clears MAX', 'pushw 0f000h\ncause: pop sr', 'wrong-fixed-bit'],
    ['RETI that clears MAX', 'lda xwa,back\n push xwa\n pushw 0f000h\ncause: reti\nback:', 'wrong-fixed-bit'],
    ['bit 8 of a byte, given in A', 'ld a,8\ncause: ldcf a,b', 'undefined-result'],
    ['bit 9 of a byte, given as a number', '\ncause: db 0c9h,31h,09h', 'undefined-result'],
    ['a modulus of 6', '\ncause: db 0d8h,38h,05h,00h', 'undefined-result'],
    ['LDC of a code that no register has', '\ncause: db 0d8h,2fh,7ch', 'unassigned-control-register'],
  ])('each use is reported of %s', (_, code, kind) => {
    const mcu = repeat(code);
    expect(mcu.diagnostics).toMatchObject([{ code: kind, pc: mcu.addressOf('cause'), count: ROUNDS }]);
  });

  it.each([
    ['POP SR after DI', 'ei 0\n push sr\n di\n pop sr'],
    ['POP SR that clears SYSM', 'pushw 7800h\n pop sr'],
    ['bit 7 of a byte, and bit 15 of a word', 'ld a,17h\n ldcf a,b\n ld a,15\n ldcf a,bc'],
    ['STCF to bit 8 of a byte, which does nothing', 'ld a,8\n stcf a,b'],
    ['the least and the greatest modulus', 'minc1 2,wa\n mdec4 8,wa\n minc2 32768,wa'],
  ])('nothing is reported of %s', (_, code) => {
    expect(repeat(code).diagnostics).toEqual([]);
  });

  it('LDC reads 0 where there is no register of its size, and writes nothing', () => {
    // LDC 0x20,XIX and LDC WA,0x7C; the 16-bit DMAC0 has the code 0x20.
    const { cpu } = repeat('ld xix,-1\n ld wa,ix\n db 0ech,2eh,20h\n db 0d8h,2fh,7ch');
    expect(['WA', 'DMAC0', 'DMAM0'].map((name) => cpu.get(name))).toEqual([0, 0, 0]);
  });
});

it('the disassembler shows a control register that has no name by its code', () => {
  expect(disassemble([0xd8, 0x2f, 0x7c])).toEqual({ length: 3, text: 'LDC WA,0x7C' });
  expect(disassemble([0xec, 0x2e, 0x20])).toEqual({ length: 3, text: 'LDC 0x20,XIX' });
});
