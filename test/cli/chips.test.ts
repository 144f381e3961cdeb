import { describe, expect, it } from 'vitest';
import { sourceOf } from '../runtime/firmware.js';
import { tlcs900, workspace } from './command.js';

const REPORT = ['--report', '-'];

describe('a built-in chip, by its name', () => {
  it('is listed by chips', () => {
    expect(tlcs900(['chips']).stdout.match(/^\w+/gm)).toEqual(['tmp91c829', 'tmp91fy42', 'tmp91c815']);
    expect(JSON.parse(tlcs900(['chips', '--format', 'json']).stdout)[1]).toMatchObject({
      name: 'tmp91fy42',
      memory: { ram: { size: 16 * 1024 }, flash: { start: 0xfc0000, size: 256 * 1024 } },
    });
  });

  it.each([
    ['TMP91FY42', '9c'],
    ['tmp91C815', '98'],
  ])('gives asm, disasm, export and validate the registers of the %s', (chip, address) => {
    const space = workspace({ 'a.asm': ' org 8000h\n ld (INTES0),5\n' });
    const { bytes } = space.tlcs900(['asm', 'a.asm', `--chip=${chip}`, '-o', '-', '--format', 'raw']);
    expect(bytes.toString('hex')).toBe(`08${address}05`);
    expect(space.tlcs900(['disasm', 'a.asm', '--chip', chip]).stdout).toContain('INTES0');
    space.tlcs900(['export', 'c', chip, '-o', 'chip.h']);
    expect(space.tlcs900(['validate', chip, '--against', 'chip.h', '--strict']).status).toBe(0);
  });

  it('is suggested for a near miss', () => {
    expect(tlcs900(['run', 'a.hex', '--chip', 'TMP91FY24'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean tmp91fy42?'),
    });
  });

  it.each(['tmp91fy42', 'tmp91c815'])('need not be named again to resume a snapshot of the %s', (chip) => {
    const space = workspace({ 'a.asm': sourceOf('again: inc 1,xwa\n jr again') });
    space.tlcs900(['run', 'a.asm', '--chip', chip, '--time', '1ms', '--save', 'a.snap']);
    const [resumed, whole] = [
      ['--resume', 'a.snap', '--time', '1ms'],
      ['a.asm', '--chip', chip, '--time', '2ms'],
    ].map((args) => JSON.parse(space.tlcs900(['run', ...args, ...REPORT]).stdout));
    expect(whole.instructions).toBeGreaterThan(1000);
    expect([resumed.instructions, resumed.registers]).toEqual([whole.instructions, whole.registers]);
  });

  it("is not guessed for a derived chip's snapshot", () => {
    const space = workspace({ 'a.asm': sourceOf(' halt'), 'mine.json': '{ "extends": "TMP91C815", "name": "Mine" }' });
    space.tlcs900(['run', 'a.asm', '--chip', 'mine.json', '--save', 'a.snap']);
    expect(space.tlcs900(['run', '--resume', 'a.snap']).stderr).toContain('"Mine"; give its file with --chip');
    expect(space.tlcs900(['run', '--resume', 'a.snap', '--chip', 'mine.json']).status).toBe(0);
  });
});

describe('a message names the relative', () => {
  it('whose register firmware has used', () => {
    const space = workspace({ 'a.asm': sourceOf(' ld (240h),0\n ld (118h),0\n ld (0ff0h),0\n halt') });
    const { stderr } = space.tlcs900(['run', 'a.asm']);
    expect(stderr).toMatch(/0x0240 .*; the TMP91C815 and the TMP91FY42 have SBI0CR1 there/);
    expect(stderr).toMatch(/0x0118 .*; the TMP91FY42 has TA67RUN there/);
    expect(stderr).not.toMatch(/0x0FF0 .*TMP91/);
  });

  it('whose register a source has named', () => {
    const space = workspace({ 'a.asm': ' org 8000h\n ld (ta67run),0\n' });
    expect(space.tlcs900(['asm', 'a.asm']).stderr).toContain('the TMP91FY42 has TA67RUN');
  });

  it('that a header fits', () => {
    const registers = { WDMOD: 0x300, WDCR: 0x301, INTES0: 0x98, INTES1: 0x99, INTEP01: 0x9d, DFMCR1: 0xe9 };
    const header = Object.entries(registers).map(([name, at]) => `#define ${name} (*(volatile char *)${at})\n`);
    const { stdout } = workspace({ 'a.h': header.join('') }).tlcs900(['validate', '--against', 'a.h']);
    expect(stdout).toContain('the TMP91C815 has INTES0 at 0x0098');
    expect(stdout).toContain('the TMP91C815 has INTEP01 at 0x009D');
    expect(stdout).toContain('this file fits the TMP91C815 better; try validate tmp91c815 --against a.h');
  });
});
