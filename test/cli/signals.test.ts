import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { projectRoot, workspace } from './command.js';
import { echo, flood, printing, SPIN } from './programs.js';

const RECORDS = ['--report', 'report.json', '--save', 'end.snap'];
const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** Starts the command. Its standard input stays open. */
function begin(source, command, args, script = 'continue\n') {
  const space = workspace({ 'fw.asm': source });
  const process = space.start([command, 'fw.asm', ...RECORDS, ...args]);
  if (command === 'debug') process.child.stdin.write(script);
  const exited = once(process.child, 'exit').then(([status]) => status);
  const expectRecords = () => {
    const resumed = space.tlcs900(['run', '--resume', 'end.snap', '--max-instructions', '0', '--report', '-']);
    expect(resumed.stdout).toContain(`"instructions": ${space.readJson('report.json').instructions},`);
  };
  return { ...space, ...process, exited, expectRecords };
}

describe.skipIf(process.platform === 'win32')('a signal', () => {
  it.each(Object.entries(STATUSES))('%s ends the run with status %i, and whole records', async (signal, status) => {
    const run = begin(printing('go', { after: SPIN }), 'run', ['--trace', 'trace', '--until', 'never']);
    await run.waitFor('stdout', /go/);
    run.child.kill(signal);
    expect(await run.exited).toBe(status);
    expect(run.read('trace').split('\n').length - 1).toBe(run.readJson('report.json').instructions);
  });

  describe.each(['run', 'debug'])('ends %s, with its records,', (command) => {
    it('when the reader has stopped reading, though it is sent again and again', async () => {
      const { child, waitFor, exited, readJson, expectRecords } = begin(flood, command, ['--trace', '-']);
      await waitFor('stdout', /CALR/);
      child.stdout.pause();
      await sleep(300);
      for (const signal of ['SIGTERM', 'SIGTERM', 'SIGHUP']) await sleep(1, child.kill(signal));
      expect([STATUSES.SIGTERM, STATUSES.SIGHUP]).toContain(await exited);
      expect(readJson('report.json').stop).toBe('interrupted');
      expectRecords();
    });

    it('when the chip sleeps until input comes', async () => {
      const { child, waitFor, exited, expectRecords } = begin(echo(), command, ['--serial', '1=tcp:0', '--no-wait']);
      await waitFor('stdout', /^> /m);
      child.kill('SIGHUP');
      expect(await exited).toBe(STATUSES.SIGHUP);
      expectRecords();
    });

    it('when it waits for a client', async () => {
      const { child, waitFor, exited, expectRecords } = begin(echo(), command, ['--serial', '0=tcp:0']);
      await waitFor('stderr', /waiting for a client/);
      child.kill('SIGTERM');
      expect(await exited).toBe(STATUSES.SIGTERM);
      expectRecords();
    });
  });

  it('ends the debugger while it prints to a reader that has stopped reading', async () => {
    const { child, waitFor, exited, expectRecords } = begin(flood, 'debug', [], 'help\n'.repeat(2000));
    await waitFor('stdout', /break/);
    child.stdout.pause();
    await sleep(500);
    child.kill('SIGINT');
    expect(await exited).toBe(STATUSES.SIGINT);
    expectRecords();
  });

  it("changes no file while the run waits for a pipe's reader", async () => {
    const { sh, start, read, folder } = workspace({ 'fw.asm': flood, old: 'old' });
    sh('mkfifo first second');
    const run = start(['run', 'fw.asm', ...RECORDS, '--serial', '0=file:old', '--vcd', 'first', '--trace', 'second']);
    sh(': < first');
    run.child.kill('SIGTERM');
    expect((await run.ended).status).toBe(STATUSES.SIGTERM);
    expect([read('old'), readdirSync(folder).sort()]).toEqual(['old', ['first', 'fw.asm', 'old', 'second']]);
  });

  it('that cannot be caught leaves no temporary file', async () => {
    const { child, waitFor, exited, folder } = begin(printing('go', { after: SPIN }), 'run', []);
    await waitFor('stdout', /go/);
    child.kill('SIGKILL');
    await exited;
    expect(readdirSync(folder)).toEqual(['fw.asm']);
  });

  it('that comes while files are being replaced takes effect when all of them are', () => {
    const { path, read, folder } = workspace({ first: 'old', second: 'old' });
    const script = `
      import { replaceFiles } from './common/node/replace.ts';
      replaceFiles((function* () {
        yield [process.argv[1], 'new'];
        process.kill(process.pid, 'SIGTERM');
        yield [process.argv[2], 'new'];
      })());`;
    const args = ['--import', 'tsx', '--input-type=module', '-e', script, path('first'), path('second')];
    expect(spawnSync(process.execPath, args, { cwd: projectRoot }).signal).toBe('SIGTERM');
    expect([read('first'), read('second'), readdirSync(folder).length]).toEqual(['new', 'new', 2]);
  });
});
