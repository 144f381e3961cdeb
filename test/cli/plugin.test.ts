import { spawnSync } from 'node:child_process';
import { existsSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandPath, projectRoot, workspace } from './command.js';
import { printing, SPIN, withUart } from './programs.js';

const OTHER_NODES = process.env.TLCS900_OTHER_NODES?.split(delimiter).filter(Boolean) ?? [];
const NODES = [process.execPath, ...OTHER_NODES.map((folder) => join(folder, 'node'))];

/** Sends the next five bytes that it reads from 0x200000. */
const READER = withUart(' ld b,5\nnext: ld a,(200000h)\nsent: calr send\n djnz b,next\n halt');

/** Gives A, B, C and so on. */
const COUNTER = `export function setup(mcu) {
  mcu.attach({ start: 0x200000, size: 1, state: { next: 65 }, read() { return this.state.next++; } });
}`;

/** A plugin whose device runs `code`, on line 3, at its third read. */
const failingDevice = (code) => `let reads = 0;
export const setup = (mcu) => mcu.attach({ start: 0x200000, size: 1, read() { if (++reads < 3) return 65;
  ${code}
} });`;

function run(plugin, args = [], files = {}) {
  const space = workspace({ 'fw.asm': READER, 'p.mjs': plugin, ...files });
  return { ...space, ...space.tlcs900(['run', 'fw.asm', '--plugin', 'p.mjs', ...args]) };
}

function expectRefusal({ status, stderr }, message) {
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/bundle\.js|node:internal|^ {4}at /m);
}

describe('--plugin', () => {
  it.each(NODES)('imports ES modules of any name, with top-level await and no warning, under %s', (node) => {
    const name = 'my #1 (50%)/plug in.js';
    const { folder } = workspace({
      'fw.asm': READER,
      'package.json': '{ "type": "module" }',
      'counter.mjs': COUNTER,
      [name]: "export const { setup } = await import('../counter.mjs');",
      'broken.mjs': '\nexport const = 1;',
    });
    const runWith = (plugin) =>
      spawnSync(node, [commandPath, 'run', 'fw.asm', '--plugin', plugin], { cwd: folder, encoding: 'utf8' });
    // The second run starts from the bytecode cache.
    for (let count = 0; count < 2; count++) {
      expect(runWith(name)).toMatchObject({ status: 0, stdout: 'ABCDE', stderr: '' });
    }
    expectRefusal(runWith('broken.mjs'), /^broken.mjs:2:14 .*SyntaxError/);
  });

  it('awaits each setup in order, after the image is loaded, and calls a repeated one once', () => {
    const slow = `export async function setup(mcu) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      console.error('first', mcu.addressOf('reset_') === mcu.cpu.pc, mcu.serial0.output === '');
    }`;
    const files = { 'q.mjs': "export const setup = () => console.error('second');" };
    const { status, stderr } = run(slow, ['--plugin', 'q.mjs', '--plugin', './p.mjs'], files);
    expect([status, stderr]).toEqual([0, 'first true true\nsecond\n']);
  });

  it('puts a device on a board', () => {
    const board = { memory: { flash: { kind: 'rom', size: '64KB', start: '0xFF0000' } } };
    const result = run(COUNTER, ['--board', 'b.json', '--strict'], { 'b.json': JSON.stringify(board) });
    expect(result).toMatchObject({ status: 0, stdout: 'ABCDE' });
  });

  it('resumes as the unbroken run: a device has its state, a watcher sees no false edge, no input comes twice', () => {
    const plugin = `export function setup(mcu) {
      const device = { start: 0x200000, size: 1, state: { next: 65 }, read: () => device.state.next++ };
      mcu.attach(device);
      mcu.pins.P70.watch(() => (device.state.next += 1));
      mcu.pins.P70.drive(0);
      mcu.pins.P70.drive(1, { after: '50us' });
    }`;
    const { stdout: whole, tlcs900 } = run(plugin);
    const first = tlcs900(['run', 'fw.asm', '--plugin', 'p.mjs', '--time', '300us', '--save', 'at.snap']);
    const second = tlcs900(['run', '--resume', 'at.snap', '--plugin', 'p.mjs']);
    expect([first.stdout.length, second.stderr]).toEqual([3, '']);
    expect(first.stdout + second.stdout).toBe(whole);
    expectRefusal(tlcs900(['run', '--resume', 'at.snap']), /^at.snap: .*state for the device at 0x200000/);
  });

  it("steps back through a device's state in the debugger", () => {
    const { tlcs900 } = workspace({ 'fw.asm': READER, 'p.mjs': COUNTER });
    const input = 'break sent\ncontinue\ncontinue\ncontinue\nreverse-continue\nback\nstep\nprint A\n';
    const { status, stdout } = tlcs900(['debug', 'fw.asm', '--plugin', 'p.mjs'], { input });
    expect([status, stdout.trimEnd().split('\n').at(-1)]).toEqual([0, expect.stringContaining('0x42')]);
  });

  it('steps back over an edge without counting it', () => {
    const plugin = `export function setup(mcu) {
      const device = { start: 0x200000, size: 1, state: { edges: 0 }, peek: () => device.state.edges };
      mcu.attach(device);
      mcu.pins.P70.drive(0);
      mcu.pins.P70.watch(() => device.state.edges++);
      mcu.pins.P70.drive(1, { after: '20us' });
    }`;
    const { tlcs900 } = workspace({ 'fw.asm': withUart(SPIN), 'p.mjs': plugin });
    const input = ['step 60', 'back', 'back 58'].map((command) => `${command}\nx 0x200000 1\n`).join('');
    const { stdout } = tlcs900(['debug', 'fw.asm', '--plugin', 'p.mjs'], { input });
    expect(stdout.match(/(?<=^200000 +)\w\w/gm)).toEqual(['01', '01', '00']);
  });

  it("ends although a plugin's timer is still running", () => {
    expect(run(`${COUNTER}\nsetInterval(() => {}, 100);`)).toMatchObject({ status: 0, stdout: 'ABCDE' });
  });

  it('passes on the output so far when a plugin exits', () => {
    expect(run(failingDevice('process.exit(7);'))).toMatchObject({ status: 7, stdout: 'AA' });
  });

  it('warns if setup runs the machine', () => {
    expect(run('export const setup = (mcu) => mcu.step();').stderr).toMatch(/^warning: p.mjs: setup has run/);
  });

  it.each(['--report', '--trace', '--save'])('is not overwritten by %s', (option) => {
    const result = run(COUNTER, [option, 'p.mjs']);
    expectRefusal(result, /^p.mjs: this is also an input/);
    expect(result.read('p.mjs')).toBe(COUNTER);
  });
});

describe("a plugin's peripheral", () => {
  const EXAMPLE = join(projectRoot, 'examples/derived-chip');
  const CRC = `import { PeripheralStub } from 'tlcs900';
    class Crc extends PeripheralStub {
      state = { sum: 0 };
      onWriteCRCIN(byte) {
        if (byte === 0x39) this.services.report('crc-nine', 'CRC', 'a nine was written');
        let sum = this.state.sum ^ byte;
        for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) & 0xff) ^ (sum & 0x80 ? this.constants.polynomial : 0);
        this.regs.CRCOUT.SUM = this.state.sum = sum;
      }
    }
    export const peripherals = { Crc };`;

  function project(plugin = CRC) {
    const { linkPackage, tlcs900 } = workspace({ 'crc.mjs': plugin });
    linkPackage();
    const common = ['--chip', join(EXAMPLE, 'my-chip.json'), '--plugin', 'crc.mjs', '--serial', '2=terminal'];
    return (...args) => tlcs900(['run', join(EXAMPLE, 'firmware.asm'), ...common, ...args]);
  }

  it('completes a kind of a derived chip, and has diagnostics that can be silenced', () => {
    const runCrc = project();
    expect(runCrc()).toMatchObject({ status: 0, stdout: 'F4\n', stderr: expect.stringMatching(/^warning crc-nine/) });
    expect(runCrc('--strict', '--silence', 'crc-nine')).toMatchObject({ status: 0, stdout: 'F4\n', stderr: '' });
    expectRefusal(runCrc('--silence', 'rom-writ'), /^--silence: .*did you mean rom-write/);
  });

  it('resumes with its state', () => {
    const runCrc = project();
    expect(runCrc('--strict', '--save', 'at.snap')).toMatchObject({ status: 1, stdout: '' });
    expect(runCrc('--resume', 'at.snap')).toMatchObject({ status: 0, stdout: 'F4\n' });
  });

  it("shows the user's line, not the library's, when a hook misuses a service", () => {
    const faulty = CRC.replace("report('crc-nine', 'CRC', 'a nine was written')", "clock('none')");
    expectRefusal(project(faulty)(), /^crc.mjs:5:\d+ error plugin: CRC: clock.*\n.*\n.*\n$/);
  });
});

describe('a faulty plugin', () => {
  it.each([
    ['none.mjs', /^none.mjs: cannot read: no such file/],
    ['folder.mjs', /^folder.mjs: cannot read: it is a directory/],
    ['p.ts', /^p.ts: a plugin is JavaScript; compile/],
    ['p.json', /^p.json: a plugin is an ES module/],
    ['', /^--plugin: the name is empty/],
    ['old/p.js', /^old\/p.js:1:1 [^]*hint: .*"type": "module"/m],
  ])('is refused for its name: %s', (name, message) => {
    const { tlcs900 } = workspace({
      'fw.asm': READER,
      'folder.mjs/file': '',
      'p.ts': COUNTER,
      'p.json': '{}',
      'old/package.json': '{ "type": "commonjs" }',
      'old/p.js': COUNTER,
    });
    expectRefusal(tlcs900(['run', 'fw.asm', '--plugin', name]), message);
  });

  it.each([
    ['\nexport function setup( {;', /^p.mjs:2:25 error plugin: SyntaxError: .*\n {2}\| export function/],
    ["import './bad.mjs';", /^bad.mjs:1:5 .*SyntaxError[^]*imported by the plugin p.mjs/],
    ["import './none.mjs';", /^p.mjs: .*Cannot find module .*none.mjs/],
    ["import 'tlcs900';", /^p.mjs: [^]*npm install tlcs900/],
    ["\nimport { none } from 'node:fs';", /^p.mjs:2:10 .*export named 'none'/],
    ['export const other = 1;', /^p.mjs: it exports neither peripherals nor setup/],
    ['export function setUp() {}', /^p.mjs: the export setUp is not used; did you mean setup/],
    ['export const peripheral = {}, setup = () => {};', /^p.mjs: .*did you mean peripherals/],
    ['export default { setup() {} };', /^p.mjs: a default export is not used/],
    ['export const peripherals = {}; export default function setup() {}', /^p.mjs: a default export is not used/],
    ['export const setup = 1;', /^p.mjs: the export setup must be a function/],
    ['export const peripherals = [];', /^p.mjs: the export peripherals must be classes by kind/],
    ['export const peripherals = { Watchdog: 1 };', /^p.mjs: .*Watchdog must be a class/],
    ['export const peripherals = { Watchdgo: class {} };', /^p.mjs: .*kind Watchdgo; did you mean Watchdog/],
    ['export const peripherals = { Watchdog: class {} };', /^p.mjs: the class for Watchdog must extend/],
    ['export const peripherals = { Watchdog: class {\nconstructor() { no(); } } };', /^p.mjs:2:17 .*no is not defined/],
    ["\nJSON.parse('{');", /^p.mjs:2:6 .*SyntaxError/],
    ["throw 'text';", /^p.mjs: it threw 'text'/],
    ['await new Promise(() => {});', /^p.mjs: a top-level await waits for a promise that nothing can settle/],
    ['export const setup = () => new Promise(() => {});', /^p.mjs: setup waits for a promise/],
    ['export async function setup() {\nawait 0; null.x; }', /^p.mjs:2:15 error plugin: TypeError/],
    ['export function setup(mcu) {\nmcu.pins.P70.drive(2); }', /^p.mjs:2:14 error plugin: the level of P70/],
  ])('is refused before any file changes: %s', (plugin, message) => {
    const result = run(plugin, ['--trace', 'old'], { old: 'kept', 'bad.mjs': 'var = 1;' });
    expectRefusal(result, message);
    expect(result.read('old')).toBe('kept');
  });

  it('is refused if another plugin gives the same kind', () => {
    const plugin = 'export const peripherals = { Watchdog: class {} };';
    const result = run(plugin, ['--plugin', 'q.mjs'], { 'q.mjs': plugin });
    expectRefusal(result, /^q.mjs: p.mjs already gives the kind Watchdog/);
  });

  it('is named as the user wrote it, also through a link', () => {
    const { tlcs900, path } = workspace({ 'fw.asm': READER, 'real/p.mjs': failingDevice('no();') });
    symlinkSync('real/p.mjs', path('link.mjs'));
    expectRefusal(tlcs900(['run', 'fw.asm', '--plugin', 'link.mjs']), /^link.mjs:3:3 /);
  });

  it.each([
    ["throw new Error('jammed');", /^p.mjs:3:9 error plugin: Error: jammed/],
    ['mcu.run();', /^p.mjs:3:7 error plugin: a listener cannot run the machine/],
    ['throw undefined;', /^p.mjs: it threw undefined/],
    ["return 'x';", /^p.mjs: a read of device must give a byte/],
  ])('ends the run with complete traces, and keeps the old report and snapshot: %s', (code, message) => {
    const outputs = ['--trace', 'trace', '--vcd', 'vcd', '--report', 'report', '--save', 'snap', '--until', 'never'];
    const result = run(failingDevice(code), outputs, { report: 'kept' });
    expectRefusal(result, message);
    expect([result.stdout, result.read('report'), existsSync(result.path('snap'))]).toEqual(['AA', 'kept', false]);
    expect(result.read('trace')).toMatch(/djnz.*\n$/i);
    expect(result.read('vcd')).toMatch(/\n#\d+\n$/);
  });

  it('ends the run from translated code', () => {
    const plugin = failingDevice("if (reads > 500_000) throw new Error('late');");
    expectRefusal(run(plugin, [], { 'fw.asm': withUart('poll: ld a,(200000h)\n jr poll') }), /^p.mjs:3:\d+ .*late/);
  });

  it.each([
    ["setTimeout(() => { throw new Error('late'); }, 1)", /^p.mjs:1:\d+ .*late/],
    ["Promise.reject(new Error('late'))", /^p.mjs:1:\d+ .*late/],
    ["import('node:fs/promises').then(({ readFile }) => readFile('none'))", /^p.mjs: .*ENOENT/],
  ])('ends the run from outside a hook: %s', (code, message) => {
    const plugin = `export const setup = (mcu) => mcu.serial0.onByte(() => ${code});`;
    expectRefusal(run(plugin, [], { 'fw.asm': printing('>', { after: SPIN }) }), message);
  });

  it.each(["throw new Error('jammed');", 'mcu.run();'])('ends the debugger too: %s', (code) => {
    const { tlcs900, read } = workspace({ 'fw.asm': READER, 'p.mjs': failingDevice(code), report: 'kept' });
    const input = 'continue\nprint 1234\n';
    const result = tlcs900(['debug', 'fw.asm', '--plugin', 'p.mjs', '--report', 'report'], { input });
    expectRefusal(result, /^p.mjs:3:/);
    expect([result.stdout.includes('1234'), read('report')]).toEqual([false, 'kept']);
  });
});
