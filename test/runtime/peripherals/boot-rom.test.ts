import { describe, expect, it } from 'vitest';
import { assemble, Tmp91c829 } from '../../../runtime/index.js';
import { bytesOf } from '../../reference-data.js';
import { boot, ENGINES } from '../firmware.js';
import { bytesAt, codesOf } from '../probes.js';
import { exchangeOnPins } from './serial/pin-host.js';

const GREETING = [0x5a, 0x46, 0x52, 0x4d, 0x31];
const END = [...bytesOf('3A 00 00 00 01 FF')];
/** Manual p166. */
const EXAMPLE = [...bytesOf('3A 10 10 60 00 06 07 F1 00 03 00 00 F2 01 03 00 00 B1 F1 60 10 77')];
const RATES = [
  [0x28, 9600],
  [0x18, 19200],
  [0x07, 38400],
  [0x06, 57600],
  [0x03, 115200],
];

const sumOf = (bytes) => bytes.reduce((sum, byte) => sum + byte, 0);

function record(type, address, data) {
  const body = [data.length, address >> 8, address & 0xff, type, ...data];
  return [0x3a, ...body, -sumOf(body) & 0xff];
}

const recordsFor = (code) => [
  ...assemble(` org 1060h\n${code}`).segments.flatMap(({ address, bytes }) => record(0, address, bytes)),
  ...END,
];

/** A host at the terminal. */
function ask(mcu, bytes, options) {
  mcu.serial0.clearOutput();
  mcu.serial0.send(bytes, options);
  expect(mcu.run({ time: '2s', stopWhenHalted: true })).toBe('halted');
  return [...mcu.serial0.outputBytes];
}

const askOnPins = (mcu, ...rest) => exchangeOnPins(mcu, mcu.pins.P81, mcu.pins.P80, ...rest);

describe.each(ENGINES)('boot ROM (%s)', (engine) => {
  const start = (options = {}) => new Tmp91c829({ engine, boot: true, ...options });

  function after(...messages) {
    const mcu = start();
    for (const message of messages) ask(mcu, message);
    return mcu;
  }

  function expectFailure(mcu, cause) {
    expect(mcu.diagnostics).toMatchObject([{ code: 'boot-failed', message: expect.stringMatching(cause), count: 1 }]);
    expect([ask(mcu, [0x5a, 0x28, ...END, 0xc0]), mcu.instructions, mcu.serial0.canWake]).toEqual([[], 0, false]);
  }

  it('waits for the host in silence, with the watchdog off', () => {
    const mcu = start();
    mcu.run('1s');
    expect([mcu.run(), mcu.serial0.output, mcu.serial0.canWake, mcu.diagnostics]).toEqual(['halted', '', true, []]);
  });

  it("loads the manual's record, and answers its sum (manual p166)", () => {
    const mcu = start();
    expect([[0x5a], [0x28], EXAMPLE, END].map((message) => ask(mcu, message))).toEqual([
      [...GREETING, 6],
      [0x28],
      [],
      [0x04, 0x09],
    ]);
    expect([bytesAt(mcu, 0x1060, 16), mcu.instructions, mcu.diagnostics]).toEqual([EXAMPLE.slice(5, -1), 0, []]);
  });

  describe.each([
    ['the terminal', (mcu) => ask(mcu, [0x5a])],
    ['the pins', (mcu) => askOnPins(mcu, [0x5a], 9600)],
  ])('times the first byte from %s', (_, greet) => {
    it.each([
      ...[16, 20, 22.579, 25, 32, 33.868, 36].map((megahertz, code) => [megahertz, code]),
      [15.53, 0],
      [16.47, 0],
      [32.92, 4],
      [32.95, 5],
    ])('and gives %f MHz the code %i', (megahertz, code) => {
      expect(greet(start({ clock: `${megahertz}MHz` }))).toEqual([...GREETING, code]);
    });

    it.each([14.7456, 15.51, 16.49, 28])('and stays silent at %f MHz, over 3%% from any crystal', (megahertz) => {
      const mcu = start({ clock: `${megahertz}MHz` });
      expect(greet(mcu)).toEqual([]);
      expectFailure(mcu, /shows a clock of [\d.]+ MHz/);
    });
  });

  it.each([
    ['the terminal', (mcu) => ask(mcu, [0x55])],
    ['the pins', (mcu) => askOnPins(mcu, [0x55], 9600)],
  ])('stays silent if the first byte from %s is not 0x5A', (_, greet) => {
    const mcu = start();
    expect(greet(mcu)).toEqual([]);
    expectFailure(mcu, /first byte was not 0x5A/);
  });

  it('stays silent if the host starts at 19200 bps', () => {
    const mcu = start();
    expect(askOnPins(mcu, [0x5a], 19200)).toEqual([]);
    expectFailure(mcu, /shows a clock of 18/);
  });

  it('makes its 9600 bps as 9615.38 at 20 MHz (manual p166)', () => {
    const mcu = start({ clock: '20MHz' });
    const cycles = [];
    mcu.pins.P80.watch(() => cycles.push(mcu.cycles));
    ask(mcu, [0x5a]);
    // 0x5A starts with a low bit, so its start bit is two long.
    expect(20e6 / ((cycles.at(1) - cycles.at(0)) / 2)).toBeCloseTo(9615.38, 2);
  });

  it.each([16, 20, 22.579, 25, 32, 33.868, 36])(
    'at %f MHz loads and starts over the pins, at all five rates',
    (megahertz) => {
      const program = recordsFor(" ld (SC0MOD1),81h\n ld (SC0BUF),'!'\n halt");
      const sum = sumOf(program.slice(5, -END.length - 1));
      for (const [command, rate] of RATES) {
        const mcu = start({ clock: `${megahertz}MHz` });
        askOnPins(mcu, [0x5a], 9600);
        const answers = [askOnPins(mcu, [command], 9600), askOnPins(mcu, program, rate), askOnPins(mcu, [0xc0], rate)];
        expect(answers, `${rate} bps`).toEqual([[command], [sum >> 8, sum & 0xff], [0xc0, 0x21]]);
      }
    },
  );

  describe('records', () => {
    it('may have anything between them', () => {
      expect(ask(after([0x5a, 0x28]), [0x0d, 0x0a, ...EXAMPLE, 0x00, 0xc0, ...END])).toEqual([0x04, 0x09]);
    });

    it('are summed from the first address to the last, gaps included, in 16 bits', () => {
      const mcu = after([0x5a, 0x03]);
      mcu.writeMemory(0x1100, Array(300).fill(0xff));
      const sum = 1 + 300 * 0xff + 2 - 0x10000;
      expect(ask(mcu, [...record(0, 0x1060, [1]), ...record(0, 0x2000, [2]), ...END])).toEqual([sum >> 8, sum & 0xff]);
    });

    it('reach beyond 64 KB by an extended record, and the jump goes to the first address', () => {
      const halt = [0x05];
      const mcu = after([
        0x5a,
        0x28,
        ...record(2, 0, [0x30, 0]),
        ...record(0, 0x1234, halt),
        ...record(0, 0x1200, [0]),
      ]);
      ask(mcu, [...END, 0xc0]);
      expect([mcu.cpu.pc, mcu.instructions]).toEqual([0x31235, 1]);
    });

    it.each([
      ['a wrong checksum', [...EXAMPLE.slice(0, -1), 0x78], /0x1060 has a wrong checksum/],
      ['an unknown type', record(4, 0, [0, 1]), /unknown type 4/],
      ['an extended record of 3 bytes', record(2, 0, [1, 0, 0]), /malformed extended/],
      ['an extended record with a low byte', record(2, 0, [1, 1]), /malformed extended/],
      ['an end record with an address', [...EXAMPLE, ...record(1, 1, [])], /malformed end/],
      ['no data', END, /before any data/],
    ])('with %s stop it in silence', (_, records, cause) => {
      const mcu = after([0x5a, 0x28]);
      expect(ask(mcu, records)).toEqual([]);
      expectFailure(mcu, cause);
    });

    it('with a framing error stop it in silence', () => {
      const mcu = after([0x5a, 0x28]);
      expect(askOnPins(mcu, [0x3a], 9600, 0)).toEqual([]);
      expectFailure(mcu, /framing error/);
    });
  });

  describe.each([
    ['baud', [0x5a], 0x28, 0x62],
    ['operation', [0x5a, 0x28, ...EXAMPLE, ...END], 0xc0, 0x63],
  ])('the %s command', (name, before, command, code) => {
    it(`is answered with ${code} three times if it is unknown`, () => {
      const mcu = after(before);
      expect(ask(mcu, [0x29])).toEqual([code, code, code]);
      expectFailure(mcu, new RegExp(`0x29 is no ${name} command`));
    });

    it('is answered with 0xA1 three times if it has a framing error', () => {
      const mcu = after(before);
      expect(askOnPins(mcu, [command], 9600, 0)).toEqual([0xa1, 0xa1, 0xa1]);
      expectFailure(mcu, /framing error/);
    });
  });

  it('answers 0xA3 three times if the host does not wait for the greeting', () => {
    const mcu = start();
    expect(ask(mcu, [0x5a, 0x28, 0x3a], { wait: false })).toEqual([...GREETING, 6, 0xa3, 0xa3, 0xa3]);
    expectFailure(mcu, /overrun/);
  });

  describe('the jump', () => {
    it('comes when the echo has ended, at full speed, with interrupts and the watchdog off', () => {
      const mcu = after([0x5a, 0x28, ...recordsFor('loop: jr loop')]);
      let stopBit;
      mcu.serial0.onByte(() => (stopBit = mcu.seconds));
      mcu.serial0.send([0xc0]);
      mcu.run({ instructions: 1 });
      expect((mcu.seconds - stopBit) * 9600).toBeCloseTo(1, 1);
      mcu.run('200ms');
      expect([mcu.cpu.pc, mcu.cpu.get('XSP'), mcu.cpu.get('SR') >> 12]).toEqual([0x1060, 0x1060, 0xf]);
      expect([mcu.sfr.SYSCR1.peek(), mcu.sfr.INTES0.peek(), mcu.diagnostics]).toEqual([0, 0, []]);
    });

    it('leaves to the program what the host has queued behind the command', () => {
      const mcu = start();
      const program = recordsFor('wait: bit 3,(INTES0)\n jr z,wait\n ld a,(SC0BUF)\n ld w,(SC0CR)\n halt');
      ask(mcu, [0x5a, 0x03, ...program, 0xc0, 0x77]);
      expect(mcu.cpu.get('WA')).toBe(0x0077);
    });

    it('lets the program take interrupts through a table of its own, by MVEC', () => {
      const main = ' ld (MVEC1),0\n ld (MVEC0),20h\n ld (SC0MOD1),81h\n ld (INTES0),1\n ei 0\n halt';
      const program = recordsFor(`${main}\nkey: ld a,(SC0BUF)\n di\n halt\n org 2084h\n dl key`);
      const mcu = after([0x5a, 0x03, ...program, 0xc0], [0x77]);
      expect([mcu.cpu.get('A'), mcu.diagnostics]).toEqual([0x77, []]);
    });
  });

  describe('the BOOT pin', () => {
    const firmware = assemble(' org 0ff0000h\nreset: ld a,1\n halt\n org 0ffff00h\n dl reset');

    it('counts only at a reset, which also starts a failed loader again', () => {
      const mcu = new Tmp91c829({ engine });
      mcu.load(firmware);
      mcu.pins.BOOT.drive(0);
      expect([ask(mcu, [0x55]), mcu.instructions]).toEqual([[], 2]);
      mcu.reset();
      expect([ask(mcu, []), codesOf(mcu)]).toEqual([[], ['boot-failed']]);
      mcu.pins.RESET.drive(0);
      mcu.run('1ms');
      mcu.pins.RESET.drive(1);
      expect(ask(mcu, [0x5a])).toEqual([...GREETING, 6]);
      mcu.pins.BOOT.release();
      mcu.reset();
      expect([ask(mcu, [0x5a]), mcu.instructions]).toEqual([[], 4]);
    });

    it('starts the loader although firmware is fitted, which runs after a reset with the pin high', () => {
      const mcu = start();
      mcu.load(firmware);
      expect([ask(mcu, [0x5a]), mcu.instructions]).toEqual([[...GREETING, 6], 0]);
      mcu.pins.BOOT.release();
      mcu.reset();
      expect([mcu.run('1ms'), mcu.cpu.get('A')]).toEqual(['time', 1]);
    });

    it.each([
      ['where it is in this mode', 0xfff800],
      ['where it is in multi chip mode', 0x01f800],
    ])("runs a user's image of the ROM in place of the model: loaded %s", (_, base) => {
      const mcu = start();
      mcu.load(assemble(` org ${base}\n ld a,7\n halt\n org ${base + 0x700}\n dl 0fff800h`));
      expect([ask(mcu, [0x5a]), mcu.cpu.get('A'), mcu.cpu.pc]).toEqual([[], 7, 0xfff803]);
    });
  });
});

describe.each(ENGINES)('the boot ROM in multi chip mode (%s)', (engine) => {
  const start = (code) => boot(`${code}\ntrap: ld b,7\n halt`, { engine, vectors: { 0x1c: 'trap' } });

  it('runs the loader when firmware jumps to its first byte, whatever the channel was set to', () => {
    const channel = ' ld (SYSCR0),0a2h\n ld (P8CR),2\n ld (SC0CR),20h\n ld (SC0MOD0),45h\n ld (INTES0),11h\n ei 0';
    const mcu = start(`${channel}\n ld bc,5000\nwait: djnz bc,wait\n jp 1f800h`);
    expect(mcu.run()).toBe('halted');
    expect(askOnPins(mcu, [0x5a], 9600)).toEqual([...GREETING, 6]);
    expect(ask(mcu, [0x28, ...recordsFor(' ld a,9\n halt'), 0xc0]).at(-1)).toBe(0xc0);
    expect([mcu.cpu.get('A'), mcu.cpu.get('B'), codesOf(mcu)]).toEqual([9, 0, []]);
  });

  it('says that it lacks the code at any other address', () => {
    const mcu = start(' call 1f810h');
    mcu.run();
    expect(mcu.diagnostics[0]).toMatchObject({ code: 'unmodelled', pc: 0x1f810 });
    expect(mcu.diagnostics[0].message).toContain('0x01F800');
  });

  it("runs a user's image of the ROM in place of the model", () => {
    const mcu = start(' jp 1f800h');
    mcu.load(assemble(' org 1f800h\n nop\n halt'));
    expect([ask(mcu, [0x5a]), mcu.cpu.pc, codesOf(mcu)]).toEqual([[], 0x1f802, []]);
  });
});
