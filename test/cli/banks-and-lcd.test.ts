import { describe, expect, it } from 'vitest';
import { sourceOf } from '../runtime/firmware.js';
import { workspace } from './command.js';

function run(code, args, files = {}) {
  const folder = workspace({ 'main.asm': sourceOf(`${code}\n halt`), ...files });
  return { folder, ...folder.tlcs900(['run', 'main.asm', '--chip', 'tmp91c815', '--report', 'report.json', ...args]) };
}

const wordOf = ({ folder }) => folder.readJson('report.json').cpu.banks[0];

describe('--load', () => {
  it('puts a source and a raw image into banks', () => {
    const files = { 'one.asm': ' org 0c00000h\n ld w,(800000h)\n ld a,1\n ret', 'data.bin': Buffer.from([2, 0xff]) };
    const code = ' ld (LOCAL2),81h\n ld (LOCAL3),94h\n call 0c00000h';
    expect(wordOf(run(code, ['--load', '1=one.asm', '--load', '20=data.bin@0x800000'], files))).toBe(0x0201);
  });

  it("fills a board's memory from its start, beyond 16 MB, and by bank", () => {
    const rom = (size, chipSelect) => ({ kind: 'rom', size, chipSelect });
    const files = {
      'board.json': JSON.stringify({ memory: { program: rom('2MB', 'CS2'), data: rom('64MB', 'CS3') } }),
      'a.bin': Buffer.from([1, 0xff]),
      'b.asm': ' org 1400000h\n db 2',
      'c.asm': ' org 800000h\n db 4',
    };
    const setUp =
      ' ld (MSAR3),80h\n ld (MAMR3),7fh\n ld (B3CS),83h\n ld (MSAR2),0c0h\n ld (MAMR2),7fh\n ld (B2CS),0c3h\n ld (P6FC),3ch';
    const reads = [0, 5, 9].map((bank) => `\n ld (LOCAL3),${0x80 + bank}\n or a,(800000h)`).join('');
    const loads = ['data=a.bin', 'data=b.asm', 'data:9=c.asm'].flatMap((load) => ['--load', load]);
    expect(wordOf(run(setUp + reads, ['--board', 'board.json', ...loads], files))).toBe(7);
  });

  it.each([
    ['a.bin', 'write BANK=FILE'],
    ['9=a.bin@0xC00000', '--load 9=a.bin@0xC00000: 0xC00000 is in no area that has a bank 9'],
  ])('refuses %s', (load, message) => {
    const { status, stderr } = run('', ['--load', load], { 'a.bin': Buffer.from([1, 0xff]) });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

describe('--lcd', () => {
  it('writes the picture as a PBM file', () => {
    const code = ' ld (1000h),3\n ld (10ffh),80h\n ld (LCDSAL),11h\n ld (LCDFFP),64\n ld (LCDCTL),81h\nspin: jr spin';
    const { folder } = run(code, ['--time', '15ms', '--lcd', 'screen.pbm']);
    const pixels = ['11'.padEnd(32, '0'), ...Array(62).fill('0'.repeat(32)), '1'.padStart(32, '0')];
    expect(folder.read('screen.pbm').toString()).toBe(`P1\n32 64\n${pixels.join('\n')}\n`);
  });

  it('says why there is no picture', () => {
    expect(run('', ['--lcd', 'screen.pbm']).stderr).toContain('SR mode was not started');
    const { status, stderr } = run('', ['--lcd', 'screen.pbm', '--chip', 'tmp91c829']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('has no LCD controller')]);
  });
});
