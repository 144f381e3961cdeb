import { Ajv } from 'ajv';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { InputError, Tmp91c829 } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';

const readJson = (path) => JSON.parse(readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8'));

const flash = { kind: 'rom', size: '64KB', start: '0xFF0000' };
const withFlash = (memory) => ({ memory: { flash, ...memory } });
const bytesAt = (mcu, ...addresses) => addresses.map((address) => mcu.readMemory(address, 1)[0]);
const imageOf = (bytes) => ({
  segments: Object.entries(bytes).map(([address, byte]) => ({ address: Number(address), bytes: Uint8Array.of(byte) })),
});
const AREA_0 = ' ld (MSAR0),10h\n ld (MAMR0),7\n ld (B0CS),83h\n';

describe.each(ENGINES)('a board on the %s', (engine) => {
  function run(code, board) {
    const mcu = boot(`${code}\n halt`, { engine, board });
    mcu.run();
    return mcu;
  }

  it('is all RAM if it names no memory', () => {
    const mcu = run(' ld (123456h),7\n ld (0ff8000h),8', {});
    expect([bytesAt(mcu, 0x123456, 0xff8000), mcu.diagnostics]).toEqual([[7, 8], []]);
  });

  it('drops writes to ROM, and reports them once with the place', () => {
    const mcu = run(' ld b,200\nstore: ld (0ff8000h),b\n djnz b,store', withFlash());
    expect(bytesAt(mcu, 0xff8000)).toEqual([0xff]);
    expect(mcu.diagnostics).toEqual([
      { code: 'rom-write', message: expect.stringMatching(/0xFF8000.*flash/), pc: mcu.addressOf('store'), count: 200 },
    ]);
  });

  it('reads 0xFF where nothing is fitted, and reports a stray loop once', () => {
    const mcu = run(' ld xhl,200000h\n ld b,200\nload: ld a,(xhl+)\n djnz b,load', withFlash());
    expect(mcu.cpu.get('A')).toBe(0xff);
    expect(mcu.diagnostics).toEqual([
      { code: 'unmapped-access', message: expect.stringContaining('0x200000'), pc: mcu.addressOf('load'), count: 200 },
    ]);
  });

  it('repeats RAM through its span and at its mirrors, and nowhere else', () => {
    const ram = { kind: 'ram', size: '0x300', start: 0x100000, span: '0x900', mirrors: ['0x200100'] };
    const mcu = run(' ld (100301h),7\n ld (2009ffh),8', withFlash({ ram }));
    expect(bytesAt(mcu, 0x100001, 0x100601, 0x200101, 0x1002ff, 0x100901, 0x200001)).toEqual([7, 7, 7, 8, 0xff, 0xff]);
    expect(mcu.diagnostics).toEqual([]);
  });

  it('runs hot code that has been changed through a mirror', () => {
    const code = `
        ldw (100000h),61c9h ; inc 1,a
        ld (100002h),0eh    ; ret
        call many
        ld (100101h),62h    ; inc 2,a
        call many
        halt
many:   ld b,80
again:  call 100000h
        djnz b,again
        ret`;
    const mcu = run(code, withFlash({ ram: { kind: 'ram', size: 256, start: 0x100000, span: 512 } }));
    expect(mcu.cpu.get('A')).toBe(240);
  });

  describe('behind chip selects', () => {
    const board = {
      memory: {
        flash: { kind: 'rom', size: '128KB', chipSelect: 'CS2' },
        sram: { kind: 'ram', size: '8KB', chipSelect: 'CS0', start: 0x100000 },
      },
    };

    it('starts from a ROM on CS2, which P62 selects everywhere', () => {
      const mcu = run('', board);
      expect(mcu.readMemory(0x210000, 8)).toEqual(mcu.readMemory(0xff0000, 8));
      expect(mcu.diagnostics).toEqual([]);
    });

    it('repeats a memory through its area, and moves it with the area', () => {
      const mcu = run(`${AREA_0} ld (P6FC),5\n ld (100005h),7\n ld a,(10e005h)\n ld (MSAR0),20h`, board);
      expect([mcu.cpu.get('A'), ...bytesAt(mcu, 0x200005, 0x100005)]).toEqual([7, 7, 0xff]);
      expect(mcu.diagnostics).toEqual([]);
    });

    it('says when the chip select has no pin, or another area', () => {
      const messages = [`${AREA_0} ld (P6FC),4`, ' ld (MAMR2),1\n ld (B2CS),0c3h\n ld (P6FC),5'].map(
        (setUp) => run(`${setUp}\n ld a,(100000h)`, board).diagnostics[0].message,
      );
      expect(messages[0]).toContain('sram is behind CS0, which the port settings connect to no pin');
      expect(messages[1]).toContain('sram is behind CS0, whose area does not hold this address');
    });

    it('loads an image into a memory that firmware has yet to map', () => {
      const mcu = boot(`${AREA_0} ld (P6FC),5\n ld a,(100001h)\n halt\n org 100001h\n db 42`, { engine, board });
      mcu.run();
      expect([mcu.cpu.get('A'), ...bytesAt(mcu, 0xfe0001)]).toEqual([42, 0xff]);
    });

    it('switches banks with the address lines that port 2 takes over', () => {
      const banked = withFlash({ banks: { kind: 'ram', size: '256KB', chipSelect: 'CS0' } });
      const code = `${AREA_0} ld (P6FC),1\n ld (P2FC),0fch\n ld b,100
next:   ld (P2),b\n inc 1,(100000h)\n djnz b,next\n ld (P2FC),0ffh\n ld (MAMR0),1fh`;
      expect(bytesAt(run(code, banked), 0x100000, 0x110000, 0x120000, 0x130000)).toEqual([25, 25, 25, 25]);
    });

    it('goes into a snapshot, and cannot be changed for another', () => {
      const resume = run(`${AREA_0} ld (P6FC),5\n ld (100005h),7`, board).save();
      expect(bytesAt(new Tmp91c829({ engine, resume }), 0x102005)).toEqual([7]);
      expect(() => new Tmp91c829({ resume, board: withFlash() })).toThrow('a board with other memory');
    });
  });

  describe("with a user's device", () => {
    it('passes it each byte with its offset, low address first, at the time of the instruction', () => {
      const mcu = boot(' ldw (200011h),1234h\n ld wa,(200012h)\n halt', { engine });
      const start = mcu.cycles;
      const writes = [];
      const write = (offset, byte) => writes.push([offset, byte, mcu.cycles - start]);
      mcu.attach({ start: 0x200010, size: 4, read: (offset) => 0x150 + offset, write });
      mcu.run();
      expect(mcu.cpu.get('WA')).toBe(0x5352);
      expect(writes).toEqual([
        [1, 0x34, 0],
        [2, 0x12, 0],
      ]);
    });

    it('asks it at every turn of a hot loop, from when it is attached until it is taken away', () => {
      const mcu = boot('poll: ld a,(200000h)\n jr poll', { engine });
      const device = {
        start: 0x200000,
        size: 1,
        reads: 0,
        read() {
          return ++this.reads;
        },
      };
      mcu.run({ instructions: 1000 });
      const detach = mcu.attach(device);
      mcu.run({ instructions: 1000 });
      detach();
      mcu.run({ instructions: 1000 });
      expect([device.reads, mcu.cpu.get('A')]).toEqual([500, 0]);
    });

    it('only peeks at it for the host', () => {
      const mcu = boot(' halt', { engine });
      mcu.attach({ start: 0x200000, size: 1, read: () => expect.unreachable() });
      mcu.attach({ start: 0x200001, size: 1, peek: () => 9 });
      expect(bytesAt(mcu, 0x200000, 0x200001)).toEqual([0xff, 9]);
    });

    it('selects it with a chip select, once that has its pin', () => {
      const mcu = boot(`${AREA_0} ld a,(100006h)\n ld (P6FC),1\n ld w,(100006h)\n halt`, { engine });
      mcu.attach({ chipSelect: 'CS0', size: 4, read: (offset) => 10 + offset });
      mcu.run();
      expect([mcu.cpu.get('A'), mcu.cpu.get('W')]).toEqual([0, 12]);
    });

    it('lets it interrupt through a pin', () => {
      const code = ' ld (P7FC),1\n ld (INTE12),1\n ei 0\nspin: ld (200000h),a\n inc 1,a\n jr spin\nint1: halt';
      const mcu = boot(code, { engine, vectors: { 0x2c: 'int1' } });
      mcu.attach({ start: 0x200000, size: 1, write: (_offset, byte) => mcu.pins.P70.drive(byte === 200) });
      mcu.run();
      expect(mcu.cpu.get('A')).toBe(200);
    });
  });
});

it.each([
  [{ size: 1 }, 'say where it is'],
  [{ start: 0x200003, size: 2, name: 'lcd' }, 'device "lcd": 0x200003-0x200004 overlaps "first"'],
  [{ start: 0x2fff, size: 2 }, '0x001000-0x002FFF is inside the chip'],
  [{ start: 0xffffff, size: 2 }, 'goes past the last address'],
  [{ chipSelect: 'CS0', size: 3 }, 'power of two'],
  [{ chipSelect: 'CS0', start: 0x100000, size: 1 }, 'not both'],
  [{ start: 0x100000, size: 1, read: 5 }, 'read: 5 is not a function'],
])('refuses the device %j', (device, message) => {
  const mcu = new Tmp91c829();
  mcu.attach({ name: 'first', start: 0x200000, size: 4 });
  expect(() => mcu.attach(device)).toThrow(message);
});

describe('loading an image on a board', () => {
  const onCs2 = { memory: { flash: { kind: 'rom', size: '32KB', chipSelect: 'CS2' } } };

  it('refuses all of one that has data where nothing is fitted', () => {
    const mcu = new Tmp91c829({ board: withFlash() });
    expect(() => mcu.load(imageOf({ 0x1000: 1, 0xfeffff: 2 }))).toThrow('no ROM or RAM at 0xFEFFFF');
    expect([bytesAt(mcu, 0x1000), mcu.diagnostics]).toEqual([[0], []]);
  });

  it('refuses one that would overwrite itself through a mirror, and takes one that agrees with itself', () => {
    const mcu = new Tmp91c829({ board: onCs2 });
    expect(() => mcu.load(imageOf({ 0xff0001: 1, 0xff8001: 2 }))).toThrow('0xFF0001 and 0xFF8001 are the same byte');
    mcu.load(imageOf({ 0x200000: 3, 0xff0001: 1, 0xff8001: 1 }));
    expect(bytesAt(mcu, 0xff8000, 0x200001)).toEqual([3, 1]);
  });
});

it("takes the board's clock and pins, unless the options overrule them", () => {
  const board = { clock: '16MHz', pins: { am0: 0, INT1: 1 } };
  const facts = ({ system, pins }) => [system.hertz, pins.AM0.level, pins.P70.level];
  expect(facts(new Tmp91c829({ board }))).toEqual([16e6, 0, 1]);
  expect(facts(new Tmp91c829({ board, clock: '20MHz', pins: { AM0: 1 } }))).toEqual([20e6, 1, 1]);
});

describe('the checks of a board', () => {
  const fitsSchema = new Ajv({ strict: false }).compile(readJson('spec/schema/board.schema.json'));
  const ram = (changes) => ({ memory: { ram: { kind: 'ram', size: 256, start: 0x100000, ...changes } } });

  it.each([
    readJson('examples/board.json'),
    {},
    { memory: {}, name: 'bare', clock: 20e6, pins: { AM0: 0 } },
    ram({ size: '1 MiB', span: '2M', mirrors: ['0xE00000'], description: 'big' }),
    ram({ chipSelect: 'CS3', start: undefined }),
  ])('pass %j, as the schema does', (board) => {
    expect(new Tmp91c829({ board }).diagnostics).toEqual([]);
    expect(fitsSchema(board)).toBe(true);
  });

  it.each([
    ['board.json', 'a board is an object'],
    [{ formatVersion: 2 }, 'this release reads version 1'],
    [{ memroy: {} }, 'did you mean memory?'],
    [{ memory: [] }, 'memory: a list is not an object'],
    [{ memory: { ram: 5 } }, '"ram": 5 is not an object'],
    [{ clock: 'fast' }, 'not a frequency'],
    [{ pins: { AM0: 2 } }, 'the level of AM0 is 0 or 1'],
    [ram({ kind: 'flash' }), 'memory "ram": kind: "flash" is not "rom" or "ram"'],
    [ram({ size: undefined }), '"size" is missing'],
    [ram({ size: 0 }), '0 is not a size'],
    [ram({ size: 100 }), '100 is not a multiple of 256'],
    [ram({ start: '1000h' }), 'for hex, write 0x1000'],
    [ram({ start: -256 }), 'not a whole number'],
    [ram({ start: undefined }), 'say where it is'],
    [ram({ mirrors: 5 }), 'not a list'],
    [ram({ chipSelect: 'CS0', span: 512 }), '"span" has no use behind a chip select'],
  ])('refuse %j, as the schema does', (board, message) => {
    expect(() => new Tmp91c829({ board })).toThrow(message);
    expect(fitsSchema(board)).toBe(false);
  });

  it.each([
    [{ pins: { P99: 0 } }, 'has no pin "P99"'],
    [ram({ chipSelect: 'CS4' }), 'the chip has CS0, CS1, CS2, CS3'],
    [ram({ size: '32MB' }), 'within the 16 MB'],
    [ram({ start: 0xffff00, size: 512 }), '0xFFFF00-0x10000FF goes past the last address'],
    [ram({ size: 512, span: 768 }), 'span must be a multiple of size'],
    [ram({ chipSelect: 'CS0', size: 768 }), 'power of two'],
    [ram({ chipSelect: 'CS0', size: 512, start: 0x100100 }), 'start is a multiple of size'],
    [ram({ size: 512, mirrors: [0x100100] }), 'overlaps itself'],
    [withFlash(ram({ mirrors: [0xffff00] }).memory), '0xFFFF00-0xFFFFFF overlaps "flash" at 0xFF0000-0xFFFFFF'],
    [
      { memory: Object.fromEntries(['a', 'b'].map((name) => [name, { kind: 'ram', size: 256, chipSelect: 'CS1' }])) },
      '"a" is behind CS1 already',
    ],
  ])('refuse %j, which a schema cannot', (board, message) => {
    expect(() => new Tmp91c829({ board })).toThrow(message);
  });

  it('take or refuse any value anywhere, and never crash', () => {
    const key = fc.constantFrom('kind', 'size', 'start', 'span', 'mirrors', 'chipSelect', 'memory', 'pins', 'clock');
    const property = fc.property(key, fc.jsonValue({ maxDepth: 2 }), fc.boolean(), (name, value, inner) => {
      try {
        new Tmp91c829({ engine: 'interpreter', board: inner ? ram({ [name]: value }) : { [name]: value } });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 829, numRuns: 500 });
  });
});
