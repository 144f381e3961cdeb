import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMPARISON_CODES } from '../../generator/compare/findings.js';
import { derive } from '../generator/specs.js';
import { projectRoot, workspace } from './command.js';

describe('tlcs900 validate --against', () => {
  const files = { 'io.h': '#define SFR_WDMOD 0x300\n#define SFR_INTES0 0x98\n', 'few.inc': 'WDCR equ 301h\n' };

  it('shows a wrong address at its line, with the place and source of the right one', async () => {
    const { status, stdout } = await workspace(files).runInProcess([
      'validate',
      '--against',
      'io.h',
      '--disable',
      'only-in-spec',
    ]);
    expect(status).toBe(1);
    expect(stdout.split('\n')).toEqual([
      'io.h:2:9 error wrong-address: INTES0 (as SFR_INTES0) is at 0x0098 here, but at 0x009C in the spec',
      '  | #define SFR_INTES0 0x98',
      '  |         ^',
      expect.stringMatching(/\.json:\d+:\d+ the spec has it here; its source is \w+:/),
      '  hint: the TMP91C815 has INTES0 at 0x0098',
      '1 error, 0 warnings',
      '1 register matched in io.h, read as a C header, with names spelled SFR_*',
      '',
    ]);
  });

  it('prints located diagnostics and the matched names as JSON', async () => {
    const { stdout } = await workspace(files).runInProcess(['validate', '--against', 'io.h', '--format', 'json']);
    const { diagnostics, matched } = JSON.parse(stdout);
    expect(matched).toEqual(['WDMOD']);
    expect(diagnostics.at(-1)).toMatchObject({
      code: 'wrong-address',
      severity: 'error',
      file: 'io.h',
      line: 2,
      column: 9,
    });
    expect(diagnostics[0]).toMatchObject({ code: 'only-in-spec', severity: 'warning', line: expect.any(Number) });
  });

  it('passes a part of the map, unless it is strict', async () => {
    const { runInProcess } = workspace(files);
    expect((await runInProcess(['validate', '--against', 'few.inc'])).status).toBe(0);
    expect((await runInProcess(['validate', '--against', 'few.inc', '--strict'])).status).toBe(1);
  });

  it('compares with the chip that it is given', async () => {
    const { runInProcess } = derive({ registers: { INTES0: { address: '0x98' } } }, files);
    const { status, stdout } = await runInProcess([
      'validate',
      'my-chip.json',
      '--against',
      'io.h',
      '--format',
      'json',
    ]);
    expect([status, JSON.parse(stdout).matched]).toEqual([0, ['INTES0', 'WDMOD']]);
  });

  it('never passes when nothing was compared, whatever is switched off', async () => {
    const { runInProcess } = derive({ registers: { WDCR: { address: '0x300' } } }, { ...files, 'empty.h': '' });
    expect((await runInProcess(['validate', '--against', 'empty.h'])).status).toBe(1);
    expect(
      (await runInProcess(['validate', 'my-chip.json', '--against', 'few.inc', '--disable', 'register-overlap']))
        .status,
    ).toBe(1);
  });

  it('exits 2 if the file cannot be read', () => {
    const { status, stderr } = workspace().tlcs900(['validate', '--against', 'none.h']);
    expect([status, stderr]).toEqual([2, 'none.h: cannot read: no such file or directory\n']);
  });

  it('has each of its codes explained', () => {
    const page = readFileSync(join(projectRoot, 'docs/register-maps.md'), 'utf8');
    expect(COMPARISON_CODES.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
  });
});

describe('tlcs900 export', () => {
  it('prints the map of a chip file, or writes it to a file', async () => {
    const { runInProcess, read } = derive({ registers: { INTES0: { address: '0x98' } } });
    const { status, stdout } = await runInProcess(['export', 'asm', 'my-chip.json']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^INTES0 +EQU 0098H$/m)]);
    await runInProcess(['export', 'asm', 'my-chip.json', '-o', 'chip.inc']);
    expect(read('chip.inc')).toBe(stdout);
  });

  it('prints nothing of a spec with errors', () => {
    const { status, stdout, stderr } = derive({ registers: { WDCR: { address: '0x300' } } }).tlcs900([
      'export',
      'c',
      'my-chip.json',
    ]);
    expect([status, stdout, stderr]).toEqual([
      2,
      '',
      expect.stringMatching(/^my-chip.json:\d+:\d+ error register-overlap/),
    ]);
  });

  it('names the formats when given another', () => {
    const { status, stderr } = workspace().tlcs900(['export', 'rust']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('svd, c, asm, markdown')]);
  });
});
