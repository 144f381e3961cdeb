import * as fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { tlcs900 as anywhere, workspace } from './command.js';
import { flood, printing } from './programs.js';

const FILES = {
  'fw.asm': ` include "defs.inc"\n${printing('ran')}\n org 0FF8000h\n binclude "table.bin"\n`,
  'defs.inc': 'COUNT equ 3\n',
  'table.bin': 'table',
  'latch.json': '{"formatVersion":1,"registers":{"LATCH":{"offset":0,"reset":0,"fields":{"V":{"bits":"7:0"}}}}}',
  'base.json': '{"extends":"tmp91c829","name":"Base","kinds":{"Latch":"latch.json"}}',
  'chip.json': '{"extends":"base.json","name":"Chip","peripherals":{"L":{"kind":"Latch","base":"0x400"}}}',
  'board.json': '{"memory":{"rom":{"kind":"rom","start":"0xFF0000","size":"64KB"}}}',
  'keys.txt': 'step\n',
  old: 'old\n',
};
const NOBODY = { uid: 65534, gid: 65534 };
const isRoot = process.getuid?.() === 0;
/** Root may write anything, so these tests then run the command as another user, if that one can reach it. */
const ordinary = isRoot ? NOBODY : {};
const hasOrdinaryUser = anywhere(['--version'], ordinary).status === 0;

/** Everything below a folder: a file's bytes, or where a link leads. */
const contentsOf = (folder) =>
  Object.fromEntries(
    fs.readdirSync(folder, { withFileTypes: true }).map((entry) => {
      const path = `${folder}/${entry.name}`;
      if (entry.isSymbolicLink()) return [entry.name, `-> ${fs.readlinkSync(path)}`];
      return [entry.name, entry.isDirectory() ? contentsOf(path) : entry.isFile() && fs.readFileSync(path, 'latin1')];
    }),
  );

function expectRefusal(preparation, command, message, options = {}) {
  const { sh, folder } = workspace(FILES);
  expect(sh(preparation).status).toBe(0);
  const before = contentsOf(folder);
  const { status, stdout, stderr } = sh(command, options);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(contentsOf(folder)).toEqual(before);
}

describe.skipIf(process.platform !== 'linux')('an output', () => {
  it.each([
    ['', 'run fw.asm --trace defs.inc'],
    ['', 'run fw.asm --serial 1=file:table.bin'],
    ['', 'run fw.asm --chip chip.json --report latch.json'],
    ['', 'run fw.asm --board board.json --vcd ./board.json'],
    ['', 'run fw.asm --input keys.txt --save keys.txt'],
    ['', 'run fw.asm --trace keys.txt < keys.txt'],
    ['', 'run fw.asm < keys.txt >> keys.txt'],
    ['', 'debug fw.asm --report keys.txt < keys.txt'],
    ['', 'asm fw.asm --chip chip.json --symbols base.json'],
    ['', 'asm - -l fw.asm < fw.asm'],
    ['', 'asm fw.asm -l /dev/fd/3 3>> defs.inc'],
    ['', 'export c chip.json -o latch.json'],
    ['', 'disasm table.bin@0 >> table.bin'],
    ['', 'validate chip.json >> base.json'],
    ['ln defs.inc hard', 'asm fw.asm -l hard'],
    ['ln -s defs.inc soft', 'run fw.asm --vcd soft'],
    ['tlcs900 asm fw.asm --symbols fw.json', 'run fw.asm --symbols fw.json --report fw.json'],
    ['tlcs900 run fw.asm --save a', 'run --resume a --save a --trace a'],
    ['tlcs900 run fw.asm --save a; ln a backup', 'run --resume a --save backup'],
  ])('never destroys an input: %s; %s', (preparation, command) =>
    expectRefusal(preparation, `tlcs900 ${command}`, /this is also an input/),
  );

  it.each([
    ['ln -s . here', 'run fw.asm --vcd new --trace here/new', /two outputs/],
    ['ln -s new link', 'asm fw.asm -l new --symbols link', /two outputs/],
    ['ln old hard', 'run fw.asm --report old --save hard', /two outputs/],
    ['mkdir -p a/b; ln -s a/b b', 'run fw.asm --report a/new --save b/../new', /two outputs/],
    ['', 'run fw.asm --report old --trace /dev/fd/3 3>> old', /two outputs/],
    ['', 'run fw.asm --report old --trace old >> old', /two outputs/],
    ['', 'asm fw.asm -l - --symbols -', /two outputs/],
    ['ln -s new link', 'run fw.asm --serial 1=file:old --vcd link --trace none/new', /no such file/],
    ['ln -s none/new link', 'run fw.asm --report link', /link: cannot write: no such file/],
    ['ln -s loop loop', 'run fw.asm --save loop', /too many symbolic links/],
    ['mkfifo pipe', 'run fw.asm --report pipe --vcd none/new', /no such file/],
    ['', 'run fw.asm --report new/', /it is a directory/],
    ['', 'run fw.asm --trace .', /it is a directory/],
    ['', 'run fw.asm --report old/new', /not a directory/],
    ['', 'run fw.asm --report ""', /--report: the name is empty/],
    ['', `run fw.asm --report ${'n'.repeat(256)}`, /name too long/],
    ['', 'run fw.asm --report /dev/fd/3 3< old', /descriptor 3 is not open for writing/],
    ['', 'run fw.asm --report /dev/fd/99', /descriptor 99 is not open/],
  ])('is refused before the work, and changes nothing: %s; %s', (preparation, command, message) =>
    expectRefusal(preparation, `tlcs900 ${command}`, message),
  );

  it("never reaches one of Node's own descriptors", () => {
    const script = 'for n in 3 4 5 6 7 8 9 10; do tlcs900 asm fw.asm -l /dev/fd/$n; echo $?; done';
    expect(workspace(FILES).sh(script).stdout).toBe('2\n'.repeat(8));
  });

  it('may be the snapshot that the run resumes, however that is spelt', () => {
    const { sh, readJson } = workspace({ 'fw.asm': flood });
    const next = 'tlcs900 run --resume a --max-instructions 5 --report r.json';
    sh(`tlcs900 run fw.asm --max-instructions 5 --save a; ln -s a link; ${next} --save link; ${next}`);
    expect(readJson('r.json').instructions).toBe(15);
  });

  it("of the debugger's save may be written again, but is never an input or a record", () => {
    const { sh, read } = workspace({ ...FILES, script: 'save a\nsave ./a\nsave script\nsave defs.inc\nsave t\n' });
    const { stdout, stderr } = sh('tlcs900 debug fw.asm --trace t < script');
    expect(stdout).toMatch(/saved a\nsaved .\/a\n$/);
    expect(stderr).toMatch(/^line 3: .*an input.*\nline 4: .*an input.*\nline 5: t: two outputs.*\n$/);
    expect(read('defs.inc')).toBe(FILES['defs.inc']);
  });
});

describe.skipIf(process.platform !== 'linux')('a stream', () => {
  it.each([
    ['export c -o /dev/stdout', '#define'],
    ['export c -o -', '#define'],
    ['asm fw.asm -l /dev/stderr 2>&1 > other', 'COUNT equ'],
    ['asm fw.asm -l link', 'COUNT equ'],
    ['asm fw.asm -l log', 'COUNT equ'],
    ['run fw.asm --report /dev/fd/1', 'ran{'],
    ['run fw.asm --report log', 'ran{'],
    ['run fw.asm --trace /proc/self/fd/3 3>&1 > other', 'HALT'],
    ['run fw.asm --vcd log 2>&1 > other', '$timescale'],
  ])('keeps the log around `%s`, appended to or not', (command, part) => {
    const { sh, read } = workspace(FILES);
    sh(`ln -s /dev/stdout link; echo earlier > log; { tlcs900 ${command}; echo later; } >> log; mv log appended`);
    sh(`{ echo earlier; tlcs900 ${command}; echo later; } > log`);
    for (const log of [read('appended'), read('log')]) {
      expect(log).toMatch(/^earlier\n[^]*later\n$/);
      expect(log).toContain(part);
    }
  });

  it('may be a pipe that the shell has opened, or be shared by two outputs', () => {
    const { stdout } = workspace(FILES).sh('tlcs900 run fw.asm --trace /dev/fd/3 --report /dev/fd/3 3>&1 > out | cat');
    expect([stdout.includes('HALT'), stdout.includes('"stop": "halted"')]).toEqual([true, true]);
  });

  it('may be a socket that the parent has passed', async () => {
    const { child, ended } = workspace(FILES).start(['asm', 'fw.asm', '-l', '/dev/fd/3'], {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    });
    expect((await child.stdio[3].toArray()).join('')).toContain('COUNT equ');
    expect((await ended).status).toBe(0);
  });

  it('may be named pipes, whose readers come late and in any order', () => {
    const { sh, path } = workspace(FILES);
    const { stdout } = sh('mkfifo a b; tlcs900 asm fw.asm -l a --symbols b & sleep 0.5; cat b a; wait $!; echo $?');
    expect(stdout).toMatch(/^\{[^]*COUNT equ[^]*\n0\n$/);
    expect(fs.statSync(path('a')).isFIFO()).toBe(true);
  });

  it('that has text before a snapshot causes a warning', () => {
    const { sh } = workspace(FILES);
    const warning = /^warning: the snapshot follows other text on standard output/;
    expect(sh('tlcs900 run fw.asm --save a > a').stderr).toMatch(warning);
    expect(sh('echo save - | tlcs900 debug fw.asm').stderr).toMatch(warning);
    const alone = sh('tlcs900 run fw.asm --serial 0=file:text --save - | tlcs900 run --resume -');
    expect([alone.status, alone.stderr]).toEqual([0, '']);
  });

  it('that takes the name of a file during the run is not replaced', () => {
    const { sh, folder } = workspace(FILES);
    // Opening `commands` lets the debugger start, and its first line shows that the outputs are claimed.
    const { stderr } = sh(`mkfifo commands
      tlcs900 debug fw.asm --report late < commands | { exec 3> commands; read line; mkfifo late; exec 3>&-; cat; }`);
    expect(stderr).toBe('late: cannot write: it is not a regular file\n');
    expect(fs.statSync(`${folder}/late`).isFIFO()).toBe(true);
  });

  it.each(['run', 'debug'])('that %s cannot read is named', (command) => {
    const { status, stderr } = workspace(FILES).sh(`tlcs900 ${command} fw.asm 0> new`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^standard input: cannot read: /)]);
  });

  it('is read for the name -', () => {
    const { tlcs900 } = workspace({ 'fw.asm': printing('ran') });
    const input = tlcs900(['asm', 'fw.asm', '-o', '-', '--format', 'hex']).stdout;
    for (const name of ['-', '/dev/stdin']) expect(tlcs900(['run', name], { input }).stdout).toBe('ran');
  });
});

describe.skipIf(process.platform !== 'linux')('replacing a file', () => {
  const WRITERS = ['asm fw.asm -l', 'run fw.asm --report', 'run fw.asm --trace'];

  it.each(WRITERS)('with `%s` keeps links, mode and owner, and leaves nothing else', (command) => {
    const long = 'ü'.repeat(127);
    const { sh, path, read, folder } = workspace({ ...FILES, 'share/real': 'old', one: 'old'.repeat(9999) });
    fs.chmodSync(path('old'), 0o664);
    if (isRoot) fs.chownSync(path('old'), NOBODY.uid, NOBODY.gid);
    const { mode, uid, gid } = fs.statSync(path('old'));
    sh('ln -s share/real link; ln -s next share/dangling; ln -s share/dangling chain; ln one two');
    const names = [...fs.readdirSync(folder), long].sort();
    const script = `umask 077; for name in link chain two old ${long}; do tlcs900 ${command} $name || exit; done`;
    expect(sh(script).status).toBe(0);

    for (const name of ['share/real', 'share/next', 'one', 'old', long]) {
      expect(read(name).replace(/"hostSeconds".*/, '')).toBe(read(long).replace(/"hostSeconds".*/, ''));
    }
    expect(['link', 'chain'].map((name) => fs.lstatSync(path(name)).isSymbolicLink())).toEqual([true, true]);
    expect(fs.statSync(path('old'))).toMatchObject({ mode, uid, gid });
    expect(fs.readdirSync(folder).sort()).toEqual(names);
  });

  it.skipIf(!hasOrdinaryUser).each(WRITERS)('with `%s` respects what is read-only', (command) => {
    expectRefusal('chmod 777 .; chmod 444 old', `tlcs900 ${command} old`, /permission denied/, ordinary);
    const { sh, read } = workspace(FILES);
    sh('chmod 666 old; chmod 555 .');
    const { stdout } = sh(`for name in new old; do tlcs900 ${command} $name >&2; echo $?; done`, ordinary);
    sh('chmod 755 .');
    expect([stdout, read('old').length > 100]).toEqual(['2\n0\n', true]);
  });

  it.skipIf(!isRoot || !hasOrdinaryUser)("of another user's leaves it theirs", () => {
    const { sh, path, read } = workspace(FILES);
    sh('chmod 777 .; chmod 666 old');
    sh('tlcs900 asm fw.asm -l old', NOBODY);
    expect([fs.statSync(path('old')).uid, read('old')]).toEqual([0, expect.stringContaining('COUNT equ')]);
  });

  // A limit on the size of files stands in for a full disk: 512 bytes, or twice that in some shells.
  it.each([
    ['', 'asm fw.asm --symbols new -l old'],
    ['ln old hard', 'export c -o old'],
    ['ln old hard', 'asm fw.asm -o old --format hex -l new'],
    ['', 'run fw.asm --serial 0=tcp:0 --no-wait --save old'],
    ['', 'generate chip.json --out new/module'],
  ])('on a full disk keeps every old file: %s; %s', (preparation, command) =>
    expectRefusal(preparation, `ulimit -f 1; tlcs900 ${command}`, /cannot write: file too large\n$/),
  );

  it.each([
    ['run fw.asm --serial 0=file:log', 'log'],
    ['run fw.asm > log', 'standard output'],
    ['export c > log', 'standard output'],
    ['export c -o /dev/fd/3 3> log', '/dev/fd/3'],
  ])('`%s` says once that the disk is full', (command, name) => {
    const { status, stderr } = workspace({ 'fw.asm': flood }).sh(`ulimit -f 1; tlcs900 ${command}`);
    expect([status, stderr]).toEqual([2, `${name}: cannot write: file too large\n`]);
  });

  it('in a generated module keeps links and modes', async () => {
    const { sh, runInProcess, path, read, write } = workspace(FILES);
    const generate = () => runInProcess(['generate', 'chip.json', '--out', 'out']);
    await generate();
    sh('mv out/chip.ts real.ts; ln -s ../real.ts out/chip.ts; chmod 444 real.ts');
    write('chip.json', FILES['chip.json'].replace('"Chip"', '"Renamed"'));
    expect((await generate()).status).toBe(0);
    expect([read('real.ts').includes('Renamed'), fs.statSync(path('real.ts')).mode & 0o777]).toEqual([true, 0o444]);
  });
});
