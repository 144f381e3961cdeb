import { spawn } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { lacks } from '../outside-tools.js';
import { sourceOf } from '../runtime/firmware.js';
import { commandPath, follow, workspace } from './command.js';
import { echo, printing, SPIN } from './programs.js';

const CTRL_C = '\x03';
const RECORDS = ['--report', 'report.json', '--vcd', 'pins.vcd'];

/** Runs the command on a pseudo-terminal, and shows the terminal's settings before and after. */
function onTerminal(source, args = '') {
  const script = `trap : INT; stty -g; "${process.execPath}" "${commandPath}" run fw.asm ${args}; echo " status $?"; stty -g`;
  const space = workspace({ 'fw.asm': source, 'run.sh': script });
  const terminal = follow(spawn('socat', ['-', 'EXEC:sh run.sh,pty,setsid,ctty,stderr'], { cwd: space.folder }));
  return {
    ...space,
    type: (keys) => terminal.child.stdin.write(keys),
    shown: (pattern) => terminal.waitFor('stdout', pattern),
    async ended() {
      const [, before, screen, status, after] = await terminal.waitFor(
        'stdout',
        /^(\S+)\r\n(.*) status (\d+)\r\n(\S+)\r\n/s,
      );
      expect(after).toBe(before);
      return { screen, status: Number(status) };
    },
  };
}

describe.skipIf(lacks('socat'))('on a terminal', () => {
  it('keys reach the chip one by one, unchanged and without echo', async () => {
    const { type, shown, ended } = onTerminal(echo({ offset: 1 }));
    await shown(/> /);
    type('a');
    await shown(/> b/);
    type('\r.');
    expect(await ended()).toEqual({ screen: '> b\x0e/', status: 0 });
  });

  it.each([
    ['has the keyboard', echo()],
    ['does not listen', printing('> ', { after: ` ld (SC0MOD0),09h\n${SPIN}` })],
  ])('Ctrl-C restores it and writes the records, when the firmware %s', async (_, source) => {
    const { type, shown, ended, read, readJson } = onTerminal(source, RECORDS.join(' '));
    await shown(/> /);
    type(CTRL_C);
    expect((await ended()).status).toBe(130);
    const { stop, seconds } = readJson('report.json');
    expect(stop).toBe('interrupted');
    expect(read('pins.vcd')).toMatch(new RegExp(`#${Math.round(seconds * 1e9)}\n`));
  });

  it('a long run shows its progress on standard error, and takes it away', async () => {
    const { type, shown, ended, read } = onTerminal(sourceOf(SPIN), '> out');
    await shown(/of chip time, \d+M instructions, [\d.]+x real time, at 0xFF00/);
    type(CTRL_C);
    expect((await ended()).screen.endsWith('\r\x1b[K')).toBe(true);
    expect(read('out')).toBe('');
  });
});
