import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot, tlcs900, workspace } from './command.js';

const program = (body) => ` org 0FF0000h\nmain: ${body}\n halt\n org 0FFFF00h\n dl main\n`;
const bytesIn = (files, name) => [...readFileSync(files.path(name))];

describe('tlcs900 asm', () => {
  it.each([
    ['fw.hex', /^:/],
    ['fw.S24', /^S0/],
    ['fw.bin', /^G/],
  ])('writes %s in the format of its name, and run puts it back in place', (name, start) => {
    const files = workspace({ 'fw.asm': program('ld xsp,2345h') });
    expect(files.tlcs900(['asm', 'fw.asm', '-o', name])).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(files.read(name)).toMatch(start);
    files.tlcs900(['run', name, '--report', 'report.json']);
    expect(files.readJson('report.json')).toMatchObject({ stop: 'halted', cpu: { xsp: 0x2345 } });
  });

  it('pads no raw image without vectors, and says where it belongs', () => {
    const files = workspace({ 'a.asm': ' org 1000h\n ld b,0' });
    expect(files.tlcs900(['asm', 'a.asm', '-o', 'a.bin']).stderr).toContain('--base 0x001000');
    expect(bytesIn(files, 'a.bin')).toEqual([0xca, 0xa8]);
  });

  it('takes a syntax and symbols, and prints a listing', () => {
    const files = workspace({ 'a.asm': ' db 017,N,ON' });
    const { stdout } = files.tlcs900(['asm', 'a.asm', '--syntax', 'asm900', '-D', 'N=-0x2', '-DON', '-l', '-']);
    expect(stdout).toMatch(/000000 +0F FE 01 /);
  });

  it('finds included files beside the includer and in folders, however Windows spelt them', () => {
    const files = workspace({
      'src/a.asm': ' include "INC\\One.INC"\n include three',
      'src/inc/one.inc': ' db 1\n include "two.inc"',
      'src/inc/two.inc': ' db 2',
      'lib/three.inc': ' db 3',
    });
    files.tlcs900(['asm', 'src/a.asm', '-I', 'lib', '-o', 'a.bin']);
    expect(bytesIn(files, 'a.bin')).toEqual([1, 2, 3]);
  });

  it('reports every error, and leaves the old files as they were', () => {
    const files = workspace({ 'a.asm': ' lf a,b\n include "gone.inc"', 'a.hex': 'old' });
    const { status, stderr } = files.tlcs900(['asm', 'a.asm', '-o', 'a.hex', '-l', 'a.lst']);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^a.asm:1:2 error[^]*\na.asm:2:10 error .*there is no file gone.inc[^]*\n2 errors\n$/);
    expect([readdirSync(files.folder).sort(), files.read('a.hex')]).toEqual([['a.asm', 'a.hex'], 'old']);
  });

  it.each([
    [['-o', 'a.out'], 'the name gives no format'],
    [['-o', 'a.hex', '-l', 'a.asm'], 'also an input'],
    [['-o', 'a.hex', '-l', 'b.inc'], 'also an input'],
    [['-o', 'a.hex', '-l', './a.hex'], 'two outputs'],
    [['-o', 'a.hex', '-l', 'gone/a.lst'], 'cannot write'],
    [['-o', 'a.hex', '-D', '=1'], 'NAME=NUMBER'],
    [['-o', 'a.hex', '-I', 'gone'], 'no folder gone'],
  ])('refuses %j and writes nothing', (options, words) => {
    const files = workspace({ 'a.asm': ' include b', 'b.inc': ' nop' });
    expect(files.tlcs900(['asm', 'a.asm', ...options])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
    expect([existsSync(files.path('a.hex')), files.read('b.inc')]).toEqual([false, ' nop']);
  });

  it('assembles an instruction that was added to a copy of the spec', () => {
    const files = workspace({ 'a.asm': ' swap bc' });
    cpSync(join(projectRoot, 'spec'), files.path('spec'), { recursive: true });
    const group = files.readJson('spec/cpu/instructions/exchange.json');
    const forms = [{ syntax: 'SWAP r', sizes: 'W', encoding: '{reg} 01', states: '-.2.-' }];
    group.operations.SWAP = { description: 'Swaps the bytes.', source: 'inferred', flags: '------', forms };
    files.write('spec/cpu/instructions/exchange.json', JSON.stringify(group));
    const chip = ['--chip', 'spec/chips/tmp91c829.json'];
    expect(files.tlcs900(['asm', 'a.asm', '-o', 'a.bin', ...chip]).status).toBe(0);
    expect(bytesIn(files, 'a.bin')).toEqual([0xd9, 0x01]);
    expect(files.tlcs900(['disasm', 'a.bin', ...chip]).stdout).toContain('SWAP BC');
  });
});

describe('symbols and source lines', () => {
  const source = program('nop\n ld a,(WDCR)');
  const place = 'at 0xFF0001 (main+0x01, fw.ASM:3)\n  | ld a,(WDCR)';

  it('place a diagnostic when a source is run', () => {
    expect(workspace({ 'fw.ASM': source }).tlcs900(['run', 'fw.ASM']).stderr).toContain(place);
  });

  it('go with an image in a file of their own', () => {
    const files = workspace({ 'fw.ASM': source });
    files.tlcs900(['asm', 'fw.ASM', '-o', 'fw.hex', '--symbols', 'fw.json']);
    expect(files.tlcs900(['run', 'fw.hex', '--symbols', 'fw.json']).stderr).toContain(place);
    expect(files.tlcs900(['disasm', 'fw.hex', '--symbols', 'fw.json']).stdout).toMatch(/^main:\n.*NOP +; fw.ASM:2\n/);
  });

  it('have a mistake in their file shown at its line', () => {
    const files = workspace({ 'fw.asm': source, 'fw.json': '{\n  "formatVersion": 1,\n}' });
    const { status, stderr } = files.tlcs900(['disasm', 'fw.asm', '--symbols', 'fw.json']);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^fw.json:3:1 error json-syntax: .*takes no comma/);
  });
});

describe('tlcs900 disasm --source', () => {
  it('prints what asm turns into the same file', () => {
    const files = workspace();
    files.tlcs900(['asm', join(projectRoot, 'examples/demo.asm'), '-o', 'first.bin']);
    files.write('again.asm', files.tlcs900(['disasm', '--source', 'first.bin']).stdout);
    files.tlcs900(['asm', 'again.asm', '-o', 'second.bin']);
    expect(files.read('again.asm')).toMatch(/DJNZ +C,loc_/);
    expect(readFileSync(files.path('second.bin')).equals(readFileSync(files.path('first.bin')))).toBe(true);
  });
});

describe('the demo', () => {
  it('greets, draws its picture and ends by itself without a diagnostic', () => {
    const { status, stdout, stderr } = tlcs900(['run', 'examples/demo.asm'], { cwd: projectRoot });
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^Hello from the TMP91C829!\n\n([ -@]{72}\n){23}$/);
    // On the real axis the set reaches from -2 to 1/4, and a column is 1/24.
    expect(stdout.split('\n')[13]).toMatch(/^ {6,7}@{54,55}[^@]+$/);
  });
});
