import { closeSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble, writeImage } from '../../runtime/index.js';
import { readTable, referencePath } from '../reference-data.js';
import { ENGINES, sourceOf } from '../runtime/firmware.js';
import { projectRoot, tlcs900, workspace } from './command.js';
import { echo, pollingEcho, printing, SPIN, withUart } from './programs.js';

const demo = join(projectRoot, 'examples/demo.asm');

/** Runs a source, and gives the result with its report. */
function run(source, args = [], { files, ...options } = {}) {
  const space = workspace({ 'fw.asm': source, ...files });
  const result = space.tlcs900(['run', 'fw.asm', '--report', 'report.json', ...args], options);
  return { ...result, report: space.readJson('report.json') };
}

describe('tlcs900 run', () => {
  it.each(readTable('workloads/expected.tsv'))('prints the checksum of $name, and nothing else', (workload) => {
    const { tlcs900, readJson } = workspace();
    const result = tlcs900(['run', referencePath(`workloads/${workload.name}.hex`), '--report', 'report.json']);
    expect(result).toMatchObject({ status: 0, stdout: `${workload.checksum}\n`, stderr: '' });
    expect(readJson('report.json')).toMatchObject({ stop: 'halted', diagnostics: [] });
  });

  it('runs the demo', () => {
    const { status, stdout, stderr } = tlcs900(['run', demo]);
    expect([status, stdout.split('\n')[0], stderr]).toEqual([0, 'Hello from the TMP91C829!', '']);
  });

  it('gives standard output exactly the bytes that channel 0 sends', () => {
    const { bytes } = run(withUart(' ld a,0\nnext: calr send\n inc 1,a\n jr nz,next\n halt'));
    expect([...bytes]).toEqual(Array.from({ length: 256 }, (_, byte) => byte));
  });

  it('lets a channel that runs on in IDLE2 finish its byte before it stops at a HALT', () => {
    expect(run(withUart(" ld (SC0MOD1),80h\n ld (SC0BUF),'!'\n halt")).stdout).toBe('!');
  });
});

describe('--clock', () => {
  it.each([
    ['10MHz', ''],
    ['36', 'warning: --clock is 36 Hz, and the TMP91C829 is rated for 10 to 36 MHz\n'],
  ])('%s runs, with a warning only outside the rating', (clock, stderr) => {
    expect(run(sourceOf(' halt'), ['--clock', clock])).toMatchObject({ status: 0, stderr });
  });
});

describe('--low-clock', () => {
  it.each([
    ['--chip tmp91fy42 --low-clock none', 0, ''],
    ['--chip tmp91c815 --low-clock 32kHz --clock 1MHz', 0, ''],
    [
      '--chip tmp91fy42 --low-clock 32',
      0,
      'warning: --low-clock is 32 Hz, and the TMP91FY42 is rated for 30 to 34 kHz',
    ],
    ['--chip tmp91fy42 --low-clock off', 2, "--low-clock: 'off' is not a frequency"],
    ['--low-clock 32768', 2, '--low-clock: the TMP91C829 has no low-speed oscillator'],
  ])('%s ends with status %i', (options, status, message) => {
    const stderr = message && expect.stringContaining(message);
    const space = workspace({ 'fw.asm': sourceOf(' halt') });
    expect(space.tlcs900(['run', 'fw.asm', ...options.split(' ')])).toMatchObject({ status, stderr });
  });
});

describe('the report', () => {
  it('has the counts and the registers', () => {
    const source = sourceOf(' ld xbc,0DEADBEEFh\n ld xiz,7\n halt', { bare: true });
    const { report } = run(source, ['--clock', '16MHz']);
    const banks = Array.from({ length: 16 }, (_, slot) => (slot === 1 ? 0xdeadbeef : 0));
    expect(report).toEqual({
      stop: 'halted',
      instructions: 3,
      states: expect.any(Number),
      // After reset a state is two periods of a sixteenth of the oscillator.
      seconds: (report.states * 32) / 16e6,
      hostSeconds: expect.any(Number),
      cpu: { pc: 0xff0008, sr: 0xf800, fAlt: 0, banks, xix: 0, xiy: 0, xiz: 7, xsp: 0x100 },
      diagnostics: [],
    });
  });

  it.each([
    ['--time', '70ms'],
    ['--max-instructions', '300001'],
    ['--until', '%@'],
  ])('is the same on both engines with %s', (...limit) => {
    const [first, second] = ENGINES.map((engine) => {
      const { stdout, report } = run(readFileSync(demo), [...limit, '--engine', engine]);
      return { stdout, ...report, hostSeconds: 0 };
    });
    expect(first).toEqual(second);
  });

  it('goes to standard output as -', () => {
    const { stdout } = workspace({ 'fw.asm': sourceOf(' halt') }).tlcs900(['run', 'fw.asm', '--report', '-']);
    expect(JSON.parse(stdout).stop).toBe('halted');
  });
});

describe('stopping', () => {
  it('stops at the first instruction boundary at or after --time', () => {
    const { status, report } = run(sourceOf(SPIN), ['--time', '120ms']);
    expect([status, report.stop]).toEqual([0, 'time']);
    // JR takes 5 states.
    expect(report.seconds).toBeGreaterThanOrEqual(0.12);
    expect(report.seconds).toBeLessThan(0.12 + 5 / 18e6);
  });

  it.each([0, 1, 1_000_000])('stops after exactly %i instructions', (count) => {
    const { status, report } = run(sourceOf(SPIN), ['--max-instructions', String(count)]);
    expect([status, report.stop, report.instructions]).toEqual([0, 'instructions', count]);
  });

  it('counts a repeat as one instruction', () => {
    const source = sourceOf(' ld xhl,1000h\n ld xde,2000h\n ld bc,100\n ldir\n halt', { bare: true });
    expect(run(source).report.instructions).toBe(5);
  });

  it('stops at a HALT that nothing can end, before --time', () => {
    expect(run(sourceOf(' halt'), ['--time', '1h']).report.stop).toBe('halted');
  });

  it.each(['aab', 'é✓'])('stops as soon as --until has seen %s', (text) => {
    const result = run(printing(`a${text} and more`, { after: SPIN }), ['--until', text]);
    expect(result).toMatchObject({ status: 0, stdout: `a${text}`, stderr: '', report: { stop: 'until' } });
  });

  it.each([
    ['halted', ' halt', []],
    ['time', SPIN, ['--time', '5ms']],
  ])('fails, saying where the CPU was, if the run ends (%s) before --until', (stop, after, args) => {
    const { status, stderr, report } = run(printing('NO', { after }), ['--until', 'OK', ...args]);
    expect([status, report.stop]).toEqual([1, stop]);
    expect(stderr).toMatch(/never sent "OK".* at 0xFF00\w\w \(\w+, fw\.asm:\d+\)/);
  });
});

describe('input', () => {
  const text = `${'The quick brown fox '.repeat(40)}.`;

  it('comes from --input instead of standard input', () => {
    expect(run(echo(), ['--input', 'in'], { files: { in: text }, input: 'other' }).stdout).toBe(`> ${text}`);
  });

  it('from a redirected file gives the same run as --input', () => {
    const descriptor = openSync(workspace({ in: text }).path('in'), 'r');
    const redirected = run(echo(), [], { stdio: [descriptor] });
    closeSync(descriptor);
    const named = run(echo(), ['--input', 'in'], { files: { in: text } });
    expect({ ...redirected.report, hostSeconds: 0 }).toEqual({ ...named.report, hostSeconds: 0 });
  });

  it('from a pipe is never lost, however much there is', () => {
    const input = `${'0123456789'.repeat(15_000)}.`;
    expect(run(echo(), [], { input }).stdout).toBe(`> ${input}`);
  });

  it('that waits in a pipe reaches even a short run', () => {
    expect(run(pollingEcho, ['--time', '2ms'], { input: 'hi' }).stdout).toBe('hi');
  });

  it('keeps a sleeping chip alive until the pipe closes', async () => {
    const { child, waitFor, ended } = workspace({ 'fw.asm': echo() }).start(['run', 'fw.asm']);
    await waitFor('stdout', /> /);
    child.stdin.write('a');
    await waitFor('stdout', /> a/);
    child.stdin.end('b');
    expect(await ended).toMatchObject({ status: 0, stdout: '> ab' });
  });

  it.each([
    ['the chip halts for good', printing('> '), []],
    ['the time is up', echo(), ['--time', '60ms']],
    ['it is not to be read', echo(), ['--no-stdin']],
  ])('that stays open does not hold up the end when %s', async (_, source, args) => {
    const { ended } = workspace({ 'fw.asm': source }).start(['run', 'fw.asm', ...args]);
    expect(await ended).toMatchObject({ status: 0, stdout: '> ' });
  });
});

describe('diagnostics', () => {
  const source = sourceOf(' ld b,3\nagain: ld a,(P8CR)\n djnz b,again\n ld (0FFh),0\n halt');
  const read = { code: 'write-only-read', message: expect.stringContaining('P8CR'), pc: 0xff0017, count: 3 };
  const codesOf = ({ report }) => report.diagnostics.map(({ code }) => code);

  it('are told once with their source line, counted in the report, and no failure', () => {
    const { status, stdout, stderr, report } = run(source);
    expect([status, stdout, report.diagnostics[0]]).toEqual([0, '', read]);
    expect(stderr.match(/write-only-read/g)).toHaveLength(1);
    expect(stderr).toMatch(/at 0xFF0017 \(again, fw\.asm:\d+\)\n {2}\| again: ld a,\(P8CR\)/);
  });

  it.each(ENGINES)('end a --strict run after the instruction, with status 1, on the %s', (engine) => {
    const { status, report } = run(source, ['--strict', '--engine', engine]);
    expect(status).toBe(1);
    expect(report).toMatchObject({ stop: 'diagnostic', cpu: { pc: 0xff001a }, diagnostics: [{ ...read, count: 1 }] });
  });

  it('can be silenced by code, for --strict too', () => {
    expect(codesOf(run(source, ['--silence', 'write-only-read']))).toEqual(['unassigned-register']);
    const result = run(source, ['--strict', '--silence', 'write-only-read,unassigned-register']);
    expect([result.status, result.stderr, codesOf(result)]).toEqual([0, '', []]);
  });
});

describe('images', () => {
  const image = assemble(printing('ok'));
  const rom = writeImage(image, 'raw');
  const half = (parity) => rom.filter((_, index) => index % 2 === parity);
  const files = {
    'fw.hex': writeImage(image, 'hex'),
    'fw.s24': writeImage(image, 'srec'),
    'hex.dat': Buffer.from(`\ufeff${Buffer.from(writeImage(image, 'hex')).toString().toLowerCase()}`, 'utf16le'),
    'fw.bin': rom,
    'code.bin': image.segments[0].bytes,
    'vector.bin': image.segments[1].bytes,
    even: half(0),
    odd: half(1),
  };

  it.each([
    'fw.hex',
    'fw.s24',
    'hex.dat',
    'fw.bin',
    '--interleave even odd',
    'code.bin@0xFF0000 vector.bin@0xFFFF00',
    'code.bin --base 0xFF0000 --entry 0xFF0000',
  ])('runs %s', (args) => {
    expect(workspace(files).tlcs900(['run', ...args.split(' ')])).toMatchObject({
      status: 0,
      stdout: 'ok',
      stderr: '',
    });
  });

  it('suggests --entry for an image with no reset vector', () => {
    const { status, stderr } = workspace(files).tlcs900(['run', 'code.bin@0xFF0000']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/code.bin.*no reset vector.*--entry 0xFF0000/)]);
  });

  it('starts at a label, also in preloaded RAM', () => {
    const { report } = run(' org 1000h\n halt\nstart: ld (WDMOD),0\n ld (WDCR),0B1h\n halt', ['--entry', 'START']);
    expect([report.instructions, report.cpu.pc]).toEqual([3, 0x100c]);
  });
});

describe('a mistake', () => {
  it.each([
    ['', /name an image/],
    ['none.hex', /none.hex: cannot read: no such file/],
    ['empty.hex', /empty.hex.*empty/],
    ['bad.hex', /bad.hex:1:\d+ .*checksum/],
    ['bad.asm', /bad.asm:1:/],
    ['fw.asm --time 10', /--time.*not a duration/],
    ['fw.asm --clock fast', /--clock.*not a frequency/],
    ['fw.asm --max-instructions -1', /--max-instructions.*not a whole number/],
    ['fw.asm --engine jit', /--engine.*translator, interpreter/],
    ['fw.asm --entry rest_', /--entry: .*did you mean reset_/],
    ['fw.asm --entry 0x1000000', /--entry: .*24-bit/],
    ['fw.asm --silence rom-writ', /--silence: .*did you mean rom-write/],
    ['fw.asm --until=', /--until needs some text/],
    ['fw.asm --input none', /none: cannot read/],
    ['fw.asm --stricct', /Did you mean --strict/],
    ['fw.asm --report fw.asm', /fw.asm: this is also an input/],
    ['fw.asm --report none/report.json', /report.json: cannot write: no such file/],
    ['fw.asm --report old --vcd old', /old: two outputs have this name/],
    ['fw.asm --serial 0=file:old --trace none/trace', /trace: cannot write/],
    ['fw.asm --serial 2=terminal', /no serial channel 2/],
    ['fw.asm --serial tcp:4000', /CHANNEL=tcp:PORT/],
    ['fw.asm --serial 0=tcp:65536', /up to 65535/],
    ['fw.asm --serial 0=terminal --serial 1=terminal', /only one channel/],
    ['fw.asm --vcd old --vcd-pins P88', /--vcd-pins: .*no pin "P88"/],
    ['fw.asm --vcd new --trace old --trace-only SC0BUFF', /did you mean SC0BUF/],
    ['fw.asm --trace old --trace-range 5', /FIRST\.\.LAST/],
    ['fw.asm --trace old --trace-from 2ms --trace-to 1ms', /must be later/],
    ['fw.asm --trace-from 1ms', /add --trace/],
  ])('in `run %s` gets status 2 and one message, and changes no file', (args, message) => {
    const files = {
      'fw.asm': printing('ran'),
      'empty.hex': '',
      'bad.hex': ':0100000005FB\n',
      'bad.asm': ' ld a,',
      old: 'old',
    };
    const { tlcs900, folder, read } = workspace(files);
    const { status, stdout, stderr } = tlcs900(['run', ...args.split(' ').filter(Boolean)]);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(Object.fromEntries(readdirSync(folder).map((name) => [name, read(name)]))).toEqual(files);
  });
});
