import { describe, expect, it } from 'vitest';
import { derive } from '../generator/specs.js';
import { tlcs900, workspace } from './command.js';

describe('tlcs900 validate', () => {
  it('passes the built-in chip, and says what its facts rest on', async () => {
    const { runInProcess } = workspace();
    const { status, stdout } = await runInProcess(['validate']);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^0 errors, 0 warnings\n +\d+ facts rest on the manual\n +\d+ facts rest on a sibling chip\n/,
    );
    expect(stdout).toMatch(/facts rest on inference[^]* MVEC0 /);
    expect((await runInProcess(['validate', '--sources'])).stdout).toContain('INTES0 address: sibling:TMP91CP27');
  });

  it('shows the line with a caret, the other party and a hint, and exits 1', () => {
    const { status, stdout } = derive({ registers: { TA1REG: { address: '0x0102' } } }).tlcs900([
      'validate',
      'my-chip.json',
    ]);
    expect(status).toBe(1);
    expect(stdout.split('\n')).toEqual([
      'my-chip.json:6:18 error register-overlap: TA1REG and TA0REG are both writable at 0x0102',
      '  |       "address": "0x0102"',
      '  |                  ^',
      expect.stringMatching(/timer8\.json:\d+:\d+ TA0REG is defined here$/),
      '  hint: move one of them; only a read-only and a write-only register may share an address',
      '1 error, 0 warnings',
      '',
    ]);
  });

  it('prints the same as JSON', async () => {
    const { status, stdout } = await derive({ registers: { TA1REG: { address: '0x0102' } } }).runInProcess([
      'validate',
      'my-chip.json',
      '--format',
      'json',
    ]);
    expect(status).toBe(1);
    expect(JSON.parse(stdout).diagnostics).toMatchObject([
      {
        code: 'register-overlap',
        severity: 'error',
        message: expect.any(String),
        file: 'my-chip.json',
        line: 6,
        column: 18,
      },
    ]);
  });

  it('fails on a warning only with --strict, and not if its check is off', async () => {
    const space = derive({ registers: { SYSCR1: { reset: '0x07' } } });
    const statusWith = async (...options) =>
      (await space.runInProcess(['validate', 'my-chip.json', ...options])).status;
    expect(await statusWith()).toBe(0);
    expect(await statusWith('--strict')).toBe(1);
    expect(await statusWith('--strict', '--disable', 'no-reset,reset-not-allowed')).toBe(0);
  });

  it.each([
    [['nowhere.json'], 'nowhere.json: cannot read: no such file or directory\n'],
    [['--disable', 'no-rest'], "there is no check 'no-rest'; did you mean no-reset?\n"],
  ])('exits 2 for %j', (args, stderr) => {
    expect(tlcs900(['validate', ...args])).toMatchObject({ status: 2, stdout: '', stderr });
  });
});
