import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { lacks } from '../outside-tools.js';
import { sourceOf } from '../runtime/firmware.js';
import { commandPath, follow, workspace } from './command.js';
import { echo, flood, printing, SPIN } from './programs.js';

const CTRL_C = '\x03';
const CTRL_S = '\x13';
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

/** The same under a shell that outlives the terminal, and leaves the command's number and status in files. */
function detached(args, source) {
  const command = `echo $$ > pid; exec "${process.execPath}" "${commandPath}" ${args}`;
  const script = 'trap : HUP; sh command.sh; echo $? > status.new; mv status.new status';
  const space = workspace({ 'fw.asm': source, 'command.sh': command, 'run.sh': script });
  return {
    ...space,
    terminal: follow(spawn('socat', ['-', 'EXEC:sh run.sh,pty,setsid,ctty,stderr'], { cwd: space.folder })),
    async status() {
      while (!existsSync(space.path('status'))) await sleep(20);
      return Number(space.read('status'));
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

  it.each([
    ['run', '', /> /],
    ['run', '--trace -', /CALR/],
    ['debug', '', /\(tlcs900\) /],
  ])('that hangs up ends `%s %s` with status 129 and its records', async (command, args, shown) => {
    const { terminal, status, readJson } = detached(
      `${command} fw.asm --report report.json ${args}`,
      args ? flood : echo(),
    );
    await terminal.waitFor('stdout', shown);
    terminal.child.kill('SIGKILL');
    expect(await status()).toBe(129);
    expect(readJson('report.json')).toHaveProperty('stop');
  });

  it.skipIf(process.platform !== 'linux')('that is stopped with Ctrl-S does not keep SIGTERM out', async () => {
    const { terminal, status, read, readJson } = detached('run fw.asm --report report.json --trace -', flood);
    await terminal.waitFor('stdout', /CALR/);
    terminal.child.stdin.write(CTRL_S);
    await sleep(500);
    process.kill(Number(read('pid')), 'SIGTERM');
    expect([await status(), readJson('report.json').stop]).toEqual([143, 'interrupted']);
  });

  it('a long run shows its progress on standard error, and takes it away', async () => {
    const { type, shown, ended, read } = onTerminal(sourceOf(SPIN), '> out');
    await shown(/of chip time, \d+M instructions, [\d.]+x real time, at 0xFF00/);
    type(CTRL_C);
    expect((await ended()).screen.endsWith('\r\x1b[K')).toBe(true);
    expect(read('out')).toBe('');
  });
});
