// The TMP91C815's MMU. Page numbers are those of its data sheet.
import { describe, expect, it } from 'vitest';
import { assemble, Machine, Tmp91c815, Tmp91c829 } from '../../../runtime/index.js';
import { derive } from '../../generator/specs.js';
import { boot, ENGINES, sourceOf } from '../firmware.js';

const chip = 'tmp91c815';
const codes = (mcu) => mcu.diagnostics.map(({ code }) => code);
const bytesAt = (address, ...bytes) => ({ segments: [{ address, bytes: Uint8Array.from(bytes) }] });
const code = (source) => assemble(source, { chip: Tmp91c815.chip });

/** The wiring of figure 3.8.4.1, and the settings of figure 3.8.4.2 with a CS1 area of the 4 MB that it intends. */
const STANDARD = {
  memory: {
    sram: { kind: 'ram', size: '8MB', chipSelect: 'CS0' },
    option: { kind: 'rom', size: '16MB', chipSelect: 'CS1' },
    program: { kind: 'rom', size: '16MB', chipSelect: 'CS2' },
    data: { kind: 'rom', size: '64MB', chipSelect: 'CS3' },
  },
};
const STANDARD_SET_UP = `
        ld (MSAR0),00h \n ld (MAMR0),0ffh \n ld (B0CS),89h
        ld (MSAR1),40h \n ld (MAMR1),0ffh \n ld (B1CS),80h
        ld (MSAR2),0c0h \n ld (MAMR2),7fh \n ld (B2CS),0c3h
        ld (MSAR3),80h \n ld (MAMR3),0ffh \n ld (B3CS),85h
        ld (P6FC),3fh`;

describe.each(ENGINES)('the MMU, on the %s', (engine) => {
  const run = (source, options = {}, prepare = (mcu) => mcu) => {
    const mcu = boot(`${source}\n halt`, { chip, engine, ...options });
    prepare(mcu);
    expect(mcu.run({ time: '1s', stopWhenHalted: true })).toBe('halted');
    return mcu;
  };

  describe('without a board', () => {
    const AREAS = [
      { name: 'LOCAL0', start: 0x100000, size: 0x100000, banks: 8, common: [0, 0x000000], unbanked: 1 },
      { name: 'LOCAL1', start: 0x400000, size: 0x200000, banks: 8, common: [3, 0x600000], unbanked: 2 },
      { name: 'LOCAL2', start: 0xc00000, size: 0x200000, banks: 8, common: [7, 0xe00000], unbanked: 6 },
      { name: 'LOCAL3', start: 0x800000, size: 0x400000, banks: 24, unbanked: 2 },
    ];
    const OFFSET = 0x8000;
    const fill = AREAS.map(
      ({ name, start, banks }, n) => `
        ld a,0
fill${n}: ld w,a \n or w,80h \n ld (${name}),w \n add w,${n * 32} \n ld (${start + OFFSET}),w
        inc 1,a \n cp a,${banks} \n jr nz,fill${n}`,
    ).join('');
    const markOf = (n, bank) => 0x80 + n * 32 + bank;

    it('gives each bank of each area RAM of its own', () => {
      const mcu = run(fill);
      AREAS.forEach(({ name, start, banks }, n) => {
        for (let bank = 0; bank < banks; bank++) {
          mcu.sfr[name].write(0x80 | bank);
          expect(mcu.readMemory(start + OFFSET, 1)[0]).toBe(markOf(n, bank));
        }
      });
      expect(mcu.readMemory(0x200000 + OFFSET, 1)[0]).toBe(0);
      expect(codes(mcu)).toEqual([]);
    });

    it('shows one bank in the common area, and the bank at its own address while the area is disabled', () => {
      const mcu = run(fill);
      AREAS.forEach(({ name, start, common, unbanked }, n) => {
        if (common) expect(mcu.readMemory(common[1] + OFFSET, 1)[0]).toBe(markOf(n, common[0]));
        mcu.sfr[name].write(0x05);
        expect(mcu.readMemory(start + OFFSET, 1)[0]).toBe(markOf(n, unbanked));
      });
    });

    it.each(AREAS)(
      'switches the first and the last byte of $name, and not their neighbours',
      ({ name, start, size }) => {
        const addresses = [start - 1, start, start + size - 1, start + size];
        const mcu = run(`${addresses.map((at) => ` ld (${at}),7`).join('\n')}\n ld (${name}),84h`);
        expect(addresses.map((at) => mcu.readMemory(at, 1)[0])).toEqual([7, 0, 0, 7]);
      },
    );

    it("keeps the chip's own RAM out of bank 0 of LOCAL0", () => {
      const mcu = run(' ld (LOCAL0),80h\n ld (101000h),1\n ld (103000h),2');
      expect([0x1000, 0x3000].map((at) => mcu.readMemory(at, 1)[0])).toEqual([0, 2]);
    });

    const CALLS = `
        ld xhl,0 \n ld bc,3000
loop:   ld (LOCAL2),81h \n ld (LOCAL3),90h \n call 0c00000h
        ld (LOCAL2),83h \n ld (LOCAL3),85h \n call 0c00000h
        djnz bc,loop`;
    const loadBanks = (mcu) => {
      mcu.loadInto({ bank: 1 }, code(' org 0c00000h\n inc 1,xhl\n incw 1,(800000h)\n ret'));
      mcu.loadInto({ bank: 3 }, code(' org 0c00000h\n add xhl,100\n incw 2,(800000h)\n ret'));
    };
    const resultsOf = (mcu) => [
      mcu.cpu.get('XHL'),
      ...[0x90, 0x85].map(
        (bank) => (mcu.sfr.LOCAL3.write(bank), Buffer.from(mcu.readMemory(0x800000, 2)).readUInt16LE()),
      ),
    ];

    it('runs the code and reaches the data of the present banks, however often they change', () => {
      const mcu = run(CALLS, {}, loadBanks);
      expect(resultsOf(mcu)).toEqual([303000, 3000, 6000]);
      expect(codes(mcu)).toEqual([]);
    });

    it('resumes from a snapshot with every bank', () => {
      const mcu = boot(`${CALLS}\n halt`, { chip, engine });
      loadBanks(mcu);
      mcu.run({ instructions: 10_004 });
      const resumed = new Tmp91c815({ engine, resume: mcu.save() });
      for (const each of [mcu, resumed]) each.run();
      expect(resumed.states).toBe(mcu.states);
      expect(resultsOf(resumed)).toEqual([303000, 3000, 6000]);
    });

    it('stops using banks at a reset', () => {
      const mcu = run(' ld (100000h),1\n ld (LOCAL0),85h');
      mcu.reset();
      expect(mcu.readMemory(0x100000, 1)[0]).toBe(1);
    });
  });

  describe('on a board', () => {
    it('reads the data ROM of figure 3.8.4.3 through EA24 and EA25', () => {
      const source = `${STANDARD_SET_UP}\n ld (LOCAL3),85h\n ld hl,(800000h)\n ld (LOCAL3),88h\n ld bc,(800000h)
        ld (LOCAL3),95h\n ld de,(800000h)`;
      const mcu = run(source, { board: STANDARD }, (mcu) => {
        mcu.loadInto({ memory: 'data' }, bytesAt(0x1400000, 0x55, 0x55));
        mcu.loadInto({ memory: 'data', bank: 8 }, bytesAt(0x800000, 0xaa, 0xaa));
      });
      // No pin carries bit 26, so bank 21 is bank 5.
      expect(['HL', 'BC', 'DE'].map((name) => mcu.cpu.get(name))).toEqual([0x5555, 0xaaaa, 0x5555]);
      expect(codes(mcu)).toEqual([]);
    });

    it('takes EA24 and EA25 from the latches while their pins are ports', () => {
      const source = `${STANDARD_SET_UP}\n ld (P6FC),0fh\n ld (LOCAL3),81h\n ld a,(800000h)\n res 4,(P6)\n ld w,(800000h)`;
      const mcu = run(source, { board: STANDARD }, (mcu) => {
        mcu.loadInto({ memory: 'data' }, bytesAt(0x3400000, 3));
        mcu.loadInto({ memory: 'data' }, bytesAt(0x2400000, 2));
      });
      expect(mcu.cpu.get('WA')).toBe(0x0203);
    });

    it('jumps from bank to bank as figure 3.8.4.4 does', () => {
      const source = `${STANDARD_SET_UP}\n ld (LOCAL2),81h\n jp 0c00000h
        org 0e00100h\n ld (LOCAL2),83h\n jp 0c00000h
        org 0e00200h\n ld (LOCAL1),84h\n jp 400000h`;
      const mcu = run(source, { board: STANDARD }, (mcu) => {
        mcu.loadInto(
          { memory: 'program' },
          code(' org 200000h\n ld a,1\n jp 0e00100h\n org 600000h\n or a,2\n jp 0e00200h'),
        );
        mcu.loadInto(
          { memory: 'option' },
          code(` org 600000h\n or a,8\n ld (LOCAL1),87h\n jp 400000h
                 org 800000h\n or a,4\n jp 600000h\n org 0e00000h\n or a,16\n halt`),
        );
      });
      expect(mcu.cpu.get('A')).toBe(31);
      expect(codes(mcu)).toEqual([]);
    });

    const SELECTS = ['CS2B', 'CS2C', 'CS2D', 'CS2E', 'CS2F', 'CS2G'];
    const MANY = {
      memory: {
        program: { kind: 'rom', size: '16MB', chipSelect: 'CS2A' },
        extra: { kind: 'ram', size: '256KB', chipSelect: 'CSEXA' },
        ...Object.fromEntries(SELECTS.map((chipSelect) => [chipSelect, { kind: 'rom', size: '16MB', chipSelect }])),
      },
    };
    const MANY_SET_UP = ' ld (P6FC2),0f4h\n ld (P7FC2),38h\n ld (P7CR),38h';

    it('selects one of CS2B to CS2G for every four banks of LOCAL3', () => {
      const source = `${MANY_SET_UP}\n ld xix,1000h\n ld w,80h\nnext: ld (LOCAL3),w\n ld a,(800000h)\n ld (xix+),a
        inc 1,w\n cp w,98h\n jr nz,next`;
      const banks = Array.from({ length: 24 }, (_, bank) => bank);
      const mcu = run(source, { board: MANY }, (mcu) => {
        for (const bank of banks.slice(0, 23))
          mcu.loadInto({ memory: SELECTS[bank >> 2] }, bytesAt((bank % 4) * 0x400000, bank));
        mcu.loadInto({ bank: 23 }, bytesAt(0x800000, 23));
      });
      expect([...mcu.readMemory(0x1000, 24)]).toEqual(banks);
      expect(codes(mcu)).toEqual([]);
    });

    it.each([
      [0x37ffff, false],
      [0x380000, true],
      [0x3bffff, true],
      [0x3c0000, false],
      [0xbfffff, false],
      [0xc00000, true],
    ])('decodes CSEXA and CS2A, and no data ROM while LOCAL3 is disabled: %d', (address, answers) => {
      const mcu = run(`${MANY_SET_UP}\n ld a,(${address})`, { board: MANY });
      expect(codes(mcu)).toEqual(answers ? [] : ['unmapped-access']);
    });

    it('follows the function of a pin that has two chip selects', () => {
      const mcu = run(' ld (P6FC),4\n ld a,(0200000h)', { board: MANY }, (mcu) =>
        mcu.loadInto({ memory: 'program' }, bytesAt(0x200000, 9)),
      );
      expect(mcu.cpu.get('A')).toBe(9);
    });

    it('says which chip select has no pin', () => {
      const mcu = run(' ld (P6FC2),4\n ld (LOCAL3),88h\n ld a,(800000h)', { board: MANY });
      expect(mcu.diagnostics[0].message).toContain('behind CS2D, which the port settings connect to no pin');
    });

    it('gives physical addresses to a memory or a device with a fixed address', () => {
      const board = {
        memory: {
          rom: { kind: 'rom', size: '2MB', start: '0xE00000' },
          ram: { kind: 'ram', size: '32MB', start: '0x1000000' },
        },
      };
      const source = ` ld (LOCAL3),8bh\n ld (0bfffffh),5\n ld a,(0bfffffh)\n ld (LOCAL3),8ch\n ld (800001h),6
        ld (LOCAL3),8dh\n ld w,(800000h)`;
      const writes = [];
      const mcu = run(source, { board }, (mcu) =>
        mcu.attach({ start: 0x3000000, size: 2, write: (...access) => writes.push(access) }),
      );
      expect([mcu.cpu.get('A'), writes]).toEqual([5, [[1, 6]]]);
      expect(mcu.diagnostics.map(({ message }) => message)).toEqual([
        expect.stringContaining('physical address 0x3400000'),
      ]);
    });

    it('gives a device of 64 MB the whole physical address', () => {
      const offsets = [];
      run(`${STANDARD_SET_UP}\n ld (LOCAL3),8fh\n ld (0bfffffh),1`, {}, (mcu) =>
        mcu.attach({ chipSelect: 'CS3', size: 0x4000000, write: (offset) => offsets.push(offset) }),
      );
      expect(offsets).toEqual([0x3ffffff]);
    });
  });

  it('is locked by the protect key, as EMCCR3 is (page 30)', () => {
    const key = (first, second) => ` ld (EMCCR1),${first}\n ld (EMCCR2),${second}\n`;
    const lock = key(0x5a, 0xa5) + key(0xa5, 0x5a);
    const mcu = run(` ld (LOCAL0),84h\n ld (100000h),1\n${lock} ld (LOCAL0),85h\n ld (EMCCR3),70h\n ld a,(100000h)`);
    expect([mcu.cpu.get('A'), mcu.sfr.EMCCR3.read().ENPROM]).toEqual([1, false]);
    expect(codes(mcu)).toEqual(['protected-write', 'protected-write']);
  });

  it('floats its chip selects while the bus is released', () => {
    const mcu = run(' ld (P6FC2),0c0h\n ld (P5CR),20h\n ld (P5FC),30h');
    mcu.pins.P66.drive(0);
    const levels = [1, 0, 1].map((request) => (mcu.pins.P54.drive(request), mcu.run('10us'), mcu.pins.P66.level));
    expect(levels).toEqual([1, 0, 1]);
  });

  it.each([
    [0x97, []],
    [0x98, ['reserved-value']],
  ])('prohibits the banks of LOCAL3 above 23: %d', (value, expected) => {
    expect(codes(run(` ld (LOCAL3),${value}`))).toEqual(expected);
  });

  it.each([
    ['(LOCAL2),82h', ['forbidden-setting']],
    ['(LOCAL2),81h', []],
    ['(LOCAL3),82h', []],
  ])('forbids code in a bank to switch that bank: ld %s', (operands, expected) => {
    const mcu = run(' ld (LOCAL2),81h\n jp 0c00000h', {}, (mcu) => {
      for (const bank of [1, 2]) mcu.loadInto({ bank }, code(` org 0c00000h\n ld ${operands}\n halt`));
    });
    expect(codes(mcu)).toEqual(expected);
  });
});

it('gives banks to a derived chip that has none of its pins', () => {
  const derived = derive({ peripherals: { MMU: { kind: 'Mmu' } } }).chip();
  const source =
    ' ld (LOCAL1),80h\n ld (400000h),1\n ld (LOCAL1),81h\n ld w,(400000h)\n ld (LOCAL1),80h\n ld a,(400000h)\n halt';
  const mcu = new Machine(derived);
  mcu.load(assemble(sourceOf(source), { chip: derived }));
  mcu.run();
  expect([mcu.cpu.get('WA'), codes(mcu)]).toEqual([0x0001, []]);
});

describe('mistakes with banks and large memories', () => {
  it.each([
    [undefined, { bank: 8 }, 0xc00000, /0xC00000 is in no area that has a bank 8/],
    [undefined, { bank: 1 }, 0xe00000, /0xE00000 is in no area/],
    [undefined, { memory: 'data' }, 0, /no board lists any/],
    [STANDARD, { memory: 'dta' }, 0, /data/],
    [STANDARD, { memory: 'sram' }, 0x800000, /past the end of board.sram/],
    [STANDARD, { bank: 1 }, 0x400000, /which memory has bank 1 .* sram, option, program, data/],
    [STANDARD, {}, 0, /a bank, a memory or both/],
  ])('refuses an image that has no place: %#', (board, target, address, message) => {
    expect(() => new Tmp91c815({ board }).loadInto(target, bytesAt(address, 1))).toThrow(message);
  });

  it('refuses a memory that the pins cannot address, and two memories on one pin', () => {
    const rom = (size, chipSelect) => ({ kind: 'rom', size, chipSelect });
    expect(() => new Tmp91c815({ board: { memory: { a: rom('128MB', 'CS3') } } })).toThrow(/within the 64 MB/);
    expect(() => new Tmp91c829({ board: { memory: { a: rom('32MB', 'CS3') } } })).toThrow(/within the 16 MB/);
    expect(() => new Tmp91c815({ board: { memory: { a: rom('1MB', 'CS2'), b: rom('1MB', 'CS2A') } } })).toThrow(
      /same pin as CS2A: P62/,
    );
  });
});
