import { describe, expect, it } from 'vitest';
import { assemble, Tmp91fy42 } from '../../../../runtime/index.js';
import { workspace } from '../../../cli/command.js';
import { ENGINES } from '../../firmware.js';
import { bytesAt, codesOf } from '../../probes.js';
import { linesOf, reportsOf } from '../rules.js';
import { exchangeOnPins } from '../serial/pin-host.js';
import { eraseSector, program, protect, WAIT } from './commands.js';

const { chip } = new Tmp91fy42().system;

const block = (bytes) => [...bytes, -bytes.reduce((sum, byte) => sum + byte, 0) & 0xff];
const header = (address, count) =>
  block([24, 16, 8, 0].map((shift) => (address >> shift) & 0xff).concat(count >> 8, count & 0xff));
const text = (string) => [...Buffer.from(string)];

const BLANK = Array(12).fill(0xff);
const PASSWORD = text('open, sesame');
const ERASE = [0x40, 0x54];
const PROTECT = [0x60, ...block(BLANK)];

const codeOf = (code, address = 0x1000) => [
  ...assemble(`BASE equ 10000h\n org ${address}\n${linesOf(code)}`, { chip }).segments[0].bytes,
];
const ramTransfer = (bytes, address = 0x1000) => [
  0x10,
  ...block(BLANK),
  ...header(address, bytes.length),
  ...block(bytes),
];

/** A host at the terminal. */
function ask(mcu, bytes) {
  const terminal = mcu.serial(1);
  terminal.clearOutput();
  terminal.send(bytes);
  expect(mcu.run({ time: '5s', stopWhenHalted: true })).toBe('halted');
  return [...terminal.outputBytes];
}

const onPins = (mcu, bytes, rate = 9600, stopBit = 1) =>
  exchangeOnPins(mcu, mcu.pins.P94, mcu.pins.P93, bytes, rate, stopBit);

/** Table 3.14.6: the rate that the chip sets for a host at each of these rates, or 0 if it does not answer. */
const HOST_RATES = [9600, 19200, 38400, 57600, 115200];
const RATE_TABLE = [
  [8, 9615, 0, 0, 0, 0],
  [10, 9766, 19531, 39063, 0, 0],
  [11.0592, 9600, 19200, 0, 57600, 0],
  [12, 9375, 18750, 37500, 0, 0],
  [14.7456, 9600, 19200, 38400, 57600, 115200],
  [16, 9615, 19231, 0, 0, 0],
  [18.432, 9600, 19200, 0, 57600, 0],
  [20, 9766, 19531, 39063, 0, 0],
  [22.1184, 9600, 19200, 38400, 57600, 115200],
  [24, 9375, 18750, 37500, 0, 0],
  [25, 9766, 19531, 39063, 0, 0],
  [25.8048, 9600, 0, 0, 57600, 0],
  [27, 9588, 19176, 38352, 0, 0],
];

describe('the baud rate of single boot mode', () => {
  it.each(RATE_TABLE)('follows the table at %f MHz (p236)', (megahertz, ...expected) => {
    const rates = HOST_RATES.map((rate) => {
      const mcu = new Tmp91fy42({ boot: true, clock: `${megahertz}MHz` });
      mcu.run();
      const cycles = [];
      mcu.pins.P93.watch(() => cycles.push(mcu.cycles));
      const answer = onPins(mcu, [0x86], rate);
      expect([answer, codesOf(mcu)]).toEqual(cycles.length > 0 ? [[0x86], []] : [[], ['boot-failed']]);
      return cycles.length > 0 ? Math.round((megahertz * 8e6) / (cycles[3] - cycles[0])) : 0;
    });
    expect(rates).toEqual(expected);
  });

  it.each([
    ['7.84MHz', [0x86]],
    ['11.98MHz', [0x86]],
    ['27.54MHz', [0x86]],
    ['28MHz', []],
  ])('is 9600 bps at the terminal, so at %s the answer is %j', (clock, answer) => {
    expect(ask(new Tmp91fy42({ boot: true, clock }), [0x86])).toEqual(answer);
  });

  it.each([ask, onPins])('is not found from another first byte, and the loader stops', (send) => {
    const mcu = new Tmp91fy42({ boot: true });
    expect([send(mcu, [0x5a]), ask(mcu, [0x86, 0x20]), mcu.serial(1).canWake]).toEqual([[], [], false]);
    expect(reportsOf(mcu)).toEqual([expect.stringMatching(/^boot-failed: .* not 0x86/)]);
  });
});

describe.each(ENGINES)('single boot mode (%s)', (engine) => {
  /** `contents` is loaded as an image, by address. */
  function connect(contents = {}) {
    const mcu = new Tmp91fy42({ engine, boot: true });
    const segments = Object.entries(contents).map(([at, bytes]) => ({
      address: Number(at),
      bytes: Uint8Array.from(bytes),
    }));
    mcu.load({ segments });
    expect(ask(mcu, [0x86])).toEqual([0x86]);
    return mcu;
  }

  it('starts when P37 is low at a reset, and waits with the watchdog off', () => {
    const mcu = new Tmp91fy42({ engine });
    mcu.writeMemory(0xfc0000, [7]);
    mcu.pins.P37.drive(0);
    mcu.reset();
    mcu.run('1s');
    expect([mcu.serial(1).canWake, bytesAt(mcu, 0x10000, 1), mcu.instructions, mcu.diagnostics]).toEqual([
      true,
      [7],
      0,
      [],
    ]);
  });

  it('loads images into the flash from either of its addresses, even if they start in the last sector', () => {
    const mcu = connect({ 0x10002: [1], 0xfff000: [2], 0xffff00: [0x00, 0xf0, 0xff] });
    expect([0x10002, 0x4f000, 0xfff000].map((at) => bytesAt(mcu, at, 1))).toEqual([[1], [2], [0xff]]);
  });

  it('runs an image of the boot ROM in place of the model', () => {
    const bytes = new Uint8Array(0x1000);
    bytes.set(codeOf('ld wa,1234h | halt'));
    bytes.set([0x00, 0xf0, 0xff], 0xf00);
    const mcu = new Tmp91fy42({ engine, boot: true });
    mcu.load({ segments: [{ address: 0xfff000, bytes }] });
    mcu.run({ instructions: 2 });
    expect([mcu.cpu.get('WA'), bytesAt(mcu, 0x4f000, 1)]).toEqual([0x1234, [0xff]]);
  });

  it("sums the flash, with the data sheet's four bytes (p265)", () => {
    // The other bytes are 0xFF, and 0x40000 of those add up to 0 in 16 bits: 0x02EA - 4 * 0xFF is 0xFEEE.
    expect(ask(connect({ 0xfc0000: [0xa1, 0xb2, 0xc3, 0xd4] }), [0x20])).toEqual([0x20, 0xfe, 0xee, 0x14]);
  });

  it('gives the product information (p240)', () => {
    const addresses =
      'F4FE0400 00100000 FF4D0000 FF4F0000 00000000 00000000 0300 00000100 FFFF0400 4000 00000100 00080000 40';
    const expected = [1, 2, 3, 4, ...text('TMP91FY42   '), ...Buffer.from(addresses.replaceAll(' ', ''), 'hex')];
    expect(ask(connect({ 0x4fef0: [1, 2, 3, 4] }), [0x30])).toEqual([0x30, ...block(expected)]);
  });

  it('starts a program in RAM, which finds the channel ready and the next byte waiting', () => {
    const mcu = connect();
    const echo = codeOf(
      'bit 3,(INTES1) | jr z,$-3 | ld a,(SC1BUF) | inc 1,a | ld (SC1BUF),a | bit 7,(INTES1) | jr z,$-3 | halt',
      0x2000,
    );
    expect(ask(mcu, [...ramTransfer(echo, 0x2000), 0x41])).toEqual([0x10, 0x10, 0x10, 0x10, 0x42]);
    expect([mcu.cpu.get('XSP'), mcu.cpu.get('SR') & 0x7000, mcu.sfr.SYSCR1.read().GEAR]).toEqual([
      0x5000,
      0x7000,
      'FC',
    ]);
    expect(mcu.diagnostics).toEqual([]);
  });

  it('lets that program erase and program the flash at 0x10000 (p285)', () => {
    const mcu = connect({ 0x20000: [0, 0, 0, 0] });
    ask(mcu, ramTransfer(codeOf(`${eraseSector(0x10000)} | ${WAIT} | ${program(0x10000, 0x0706)} | ${WAIT} | halt`)));
    mcu.pins.P37.drive(1);
    mcu.reset();
    expect([bytesAt(mcu, 0xfd0000, 4), mcu.diagnostics]).toEqual([[6, 7, 0xff, 0xff], []]);
  });

  it.each([
    ['the stored password', { 0x4fef4: PASSWORD }, PASSWORD, 0],
    ['a wrong last byte', { 0x4fef4: PASSWORD }, text('open, sesamE'), 1],
    ['0xFF on a blank chip', {}, BLANK, 0],
    ['0xFF if there is a reset vector', { 0x4ff02: [0xfe] }, BLANK, 1],
    ['twelve equal bytes', { 0x4fef4: Array(12).fill(0x5a) }, Array(12).fill(0x5a), 1],
  ])('checks the password: %s (p264)', (_, contents, password, error) => {
    expect(ask(connect(contents), [0x10, ...block(password)])).toEqual([0x10, 0x10 + error]);
    const protection = error ? [0x61] : [0x60, 0x6f, 0x31];
    expect(ask(connect(contents), [0x60, ...block(password)])).toEqual([0x60, ...protection]);
  });

  it('erases the chip in 300 ms, and only then accepts blocks to program (p242-243)', () => {
    const mcu = connect({ 0x10000: [0], 0x4fef4: PASSWORD });
    expect([ask(mcu, [0x50]), ask(mcu, ERASE)]).toEqual([[0x54], [0x40, 0x54, 0x4f, 0x5d]]);
    expect(mcu.seconds).toBeCloseTo(0.31, 1);
    expect(ask(mcu, [0x50, ...header(0x10001, 4), ...block([1, 2, 3, 4])])).toEqual([0x50, 0x50, 0x50]);
    expect(ask(mcu, [0x50, ...header(0x4fc00, 0x400), ...block(Array(0x400).fill(9))])).toEqual([0x50, 0x50, 0x50]);
    expect([bytesAt(mcu, 0x10000, 6), bytesAt(mcu, 0x4fbff, 0x401)]).toEqual([
      [0xff, 1, 2, 3, 4, 0xff],
      [0xff, ...Array(0x400).fill(9)],
    ]);
    expect(mcu.diagnostics).toEqual([]);
  });

  it('refuses to load or program a protected chip, until it is erased', () => {
    const mcu = connect();
    ask(mcu, [...ERASE, ...PROTECT]);
    mcu.reset();
    expect([ask(mcu, [0x86, 0x10, 0x50]), ask(mcu, [0x30])[41]]).toEqual([[0x86, 0x16, 0x56], 0]);
    expect([ask(mcu, ERASE), ask(mcu, [0x30])[41], ask(mcu, [0x10])]).toEqual([[0x40, 0x54, 0x4f, 0x5d], 3, [0x10]]);
  });

  it.each([
    ['read', 0xf0, 2],
    ['write', 0x0f, 1],
  ])('shows %s protection that a program has set', (_, code, fuses) => {
    const mcu = connect();
    ask(mcu, ramTransfer(codeOf(`${protect(code)} | halt`)));
    mcu.reset();
    expect([ask(mcu, [0x86, 0x10]), ask(mcu, [0x30])[41]]).toEqual([[0x86, 0x16], fuses]);
  });

  const wrong = (bytes) => [...bytes.slice(0, -1), bytes.at(-1) ^ 1];

  it.each([
    ['an unknown command', [0x77], 0x71],
    ['a wrong Erase Enable', [0x40, 0x55], 0x41],
    ["a password's checksum", [0x10, ...wrong(block(BLANK))], 0x11],
    ["a header's checksum", [0x10, ...block(BLANK), ...wrong(header(0x1000, 1))], 0x11],
    ["a program's checksum", wrong(ramTransfer([0])), 0x11],
    ["a flash block's checksum", [...ERASE, 0x50, ...header(0x10000, 1), ...wrong(block([0]))], 0x51],
  ])('answers %s with an error, and waits for a command', (_, bytes, error) => {
    const mcu = connect();
    expect([ask(mcu, bytes).at(-1), ask(mcu, [0x20]), mcu.diagnostics]).toEqual([error, [0x20, 0, 0, 0], []]);
  });

  it.each([
    [0x10, 0x4dff, 1, 0x10],
    [0x10, 0x4dff, 2, 0x11],
    [0x10, 0x0fff, 1, 0x11],
    [0x10, 0x1000, 0, 0x11],
    [0x50, 0x10000, 0x401, 0x51],
    [0x50, 0x4ffff, 2, 0x51],
  ])('checks the range of command %i: at %i, %i bytes', (command, address, count, answer) => {
    const mcu = connect();
    ask(mcu, command === 0x10 ? [0x10, ...block(BLANK)] : [...ERASE, 0x50]);
    expect([ask(mcu, header(address, count)), codesOf(mcu)]).toEqual([
      [answer],
      answer & 1 ? ['forbidden-setting'] : [],
    ]);
  });

  it('reports an erase or a protection that fails its check', () => {
    const mcu = connect({ 0x10000: [0] });
    const flash = mcu.system.peripherals.find(({ layout }) => layout.kind === 'Flash');
    flash.eraseChip = flash.protect = () => undefined;
    expect([ask(mcu, ERASE), ask(mcu, PROTECT)]).toEqual([
      [0x40, 0x54, 0x4c, 0x60],
      [0x60, 0x60, 0x6c, 0x34],
    ]);
  });

  it('talks on the pins, and answers a framing error at the end of its block', () => {
    const mcu = new Tmp91fy42({ engine, boot: true, clock: '14.7456MHz' });
    const send = (bytes, stopBit) => onPins(mcu, bytes, 115200, stopBit);
    expect([send([0x86]), send([0x20], 0), send([0x20])]).toEqual([[0x86], [0x28], [0x20, 0, 0, 0]]);
    expect([send([0x10]), send([0xff], 0), send(block(BLANK).slice(1))]).toEqual([[0x10], [], [0x18]]);
    const answers = [[0x10], block(BLANK), header(0x1000, 1), block(codeOf('halt'))].map((bytes) => send(bytes));
    expect([answers.flat(), mcu.instructions, mcu.diagnostics]).toEqual([[0x10, 0x10, 0x10, 0x10], 1, []]);
  });

  it('gives the same session when it is resumed from a snapshot again and again', () => {
    const session = [
      ...ERASE,
      0x50,
      ...header(0x10000, 40),
      ...block(Array(40).fill(1)),
      0x20,
      ...ramTransfer(codeOf('halt')),
    ];
    const whole = connect();
    const expected = ask(whole, session);
    let mcu = connect();
    mcu.serial(1).clearOutput();
    mcu.serial(1).send(session);
    while (mcu.run({ time: '47ms', stopWhenHalted: true }) === 'time')
      mcu = new Tmp91fy42({ engine, resume: mcu.save() });
    expect([[...mcu.serial(1).outputBytes], mcu.cycles, mcu.instructions]).toEqual([expected, whole.cycles, 1]);
  });
});

describe('single boot mode on the command line', () => {
  const input = Uint8Array.of(0x86, 0x20);

  it.each([[[]], [['--input', 'host.bin']]])('has the host on channel 1, with the options %j', (options) => {
    const space = workspace({ 'host.bin': input });
    const { status, bytes } = space.tlcs900(['run', '--chip', 'tmp91fy42', '--boot', ...options], { input });
    expect([status, [...bytes]]).toEqual([0, [0x86, 0x20, 0, 0, 0]]);
  });

  it('starts a program in RAM at --entry, and dumps the flash so that it runs in single chip mode', () => {
    // LD A,5 and HALT, and a reset vector that points to them.
    const words = [program(0, 0x0521), program(2, 0xff05), program(0x3ff00, 0x0000), program(0x3ff02, 0x00fc)];
    const code = words.map((word) => `${word} | ${WAIT} | `).join('');
    const source = `BASE equ 10000h\n org 1000h\n${linesOf(`${code}halt`)}`;
    const folder = workspace({ 'writer.asm': source });
    const run = (...args) => folder.tlcs900(['run', '--chip', 'tmp91fy42', '--strict', ...args]);
    expect(run('--boot', '--entry', '0x1000', 'writer.asm', '--dump', 'flash=flash.s24').status).toBe(0);
    expect(JSON.parse(run('flash.s24', '--report', '-').stdout).cpu.banks[0]).toBe(5);
  });

  it('leaves standard output to channel 0 when channel 1 goes elsewhere', () => {
    const setUp = 'ld (P9CR),9 | ld (P9FC),9 | ld (BR0CR),2 | ld (SC0MOD0),9';
    const code = codeOf(`${setUp} | ld (SC0BUF),'k' | bit 7,(INTES0) | jr z,$-3 | halt`);
    const space = workspace({ 'host.bin': Uint8Array.of(0x86, ...ramTransfer(code)) });
    const options = ['--input', 'host.bin', '--serial', '1=file:answers.bin'];
    expect(space.tlcs900(['run', '--chip', 'tmp91fy42', '--boot', ...options])).toMatchObject({
      status: 0,
      stdout: 'k',
    });
  });
});
