import { existsSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { projectRoot, workspace } from './command.js';

/** `src` is a link to `library/src`, so `src/..` is `library`. */
function linked(files) {
  const space = workspace({ 'library/src/.keep': '', ...files });
  symlinkSync('library/src', space.path('src'));
  return space;
}

const bytesOf = ({ tlcs900 }, ...args) => {
  const { bytes, stderr } = tlcs900(['asm', ...args, '-o', '-', '--format', 'raw']);
  return { bytes: [...bytes], stderr };
};

describe.skipIf(process.platform === 'win32')('`..` after a linked folder', () => {
  const DEFINITIONS = { 'library/defs.inc': 'N equ 1', 'defs.inc': 'N equ 2' };
  const including = (name) => ` include "${name}"\n org 0\n db N\n`;

  it.each([
    ['src/main.asm', '../defs.inc'],
    ['src/main.asm', '..\\DEFS'],
    ['src/../src/main.asm', './../defs.inc'],
    ['main.asm', 'SRC/../defs.inc'],
    ['other/main.asm -I src/..', 'defs.inc'],
  ])('leads an include where the system goes: %s including %s', (args, name) => {
    const sources = ['library/src/main.asm', 'main.asm', 'other/main.asm'].map((path) => [path, including(name)]);
    expect(bytesOf(linked({ ...DEFINITIONS, ...Object.fromEntries(sources) }), ...args.split(' ')).bytes).toEqual([1]);
  });

  it('leads back to the link, with a warning, if the file is only there', () => {
    const space = linked({ 'defs.inc': 'N equ 2', 'library/src/main.asm': including('../defs.inc') });
    expect(bytesOf(space, 'src/main.asm')).toEqual({ bytes: [2], stderr: expect.stringMatching(/^warning: .*linked/) });
  });

  it('hides no include cycle', () => {
    const space = linked({ 'library/src/main.asm': ' include "../src/main.asm"' });
    expect(bytesOf(space, 'src/main.asm').stderr).toContain('includes itself');
  });

  it('leads a chip file to its base, its kinds and its CPU', async () => {
    const kind = (name) =>
      JSON.stringify({
        formatVersion: 1,
        registers: { [name]: { offset: 0, reset: 0, fields: { V: { bits: '7:0' } } } },
      });
    const base = (name) =>
      JSON.stringify({ extends: 'tmp91c829', name: 'Base', registers: { WDCR: { address: name } } });
    const space = linked({
      'library/src/chip.json': JSON.stringify({
        extends: '../base.json',
        name: 'Chip',
        cpu: '../cpu',
        kinds: { Latch: '../latch.json' },
        peripherals: { L: { kind: 'Latch', base: '0x400' } },
      }),
      'library/base.json': base('0x310'),
      'base.json': base('0x320'),
      'library/latch.json': kind('RIGHT'),
      'latch.json': kind('WRONG'),
    });
    symlinkSync(`${projectRoot}/spec/cpu`, space.path('library/cpu'));
    const { stdout, stderr } = await space.runInProcess(['export', 'asm', 'src/chip.json']);
    expect([stderr, stdout]).toEqual(['', expect.stringMatching(/WDCR\s.*310[^]*RIGHT/)]);
  });

  it('leads outputs there too', async () => {
    const { tlcs900, runInProcess, path } = linked({ 'main.asm': ' org 0\n db 1\n' });
    tlcs900(['asm', 'main.asm', '-o', 'src/../a.hex']);
    await runInProcess(['generate', '--out', 'src/../module']);
    const outputs = ['library/a.hex', 'library/module/index.ts', 'a.hex', 'module'];
    expect(outputs.map((name) => existsSync(path(name)))).toEqual([true, true, false, false]);
  });
});
