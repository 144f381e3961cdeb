// TMP91C815 data sheet: the ports on pp54-81, and the external bus on pp57 and 82-91.
import { describe, expect, it } from 'vitest';
import { Tmp91c815 } from '../../../../runtime/index.js';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested, step } from '../../probes.js';
import { linesOf } from '../rules.js';

/** Table 3.5.1: the bits of each port. */
const TWO_WAY = { P1: 0xff, P5: 0x7c, P7: 0xff, PB: 0x7f, PC: 0x3f };
const OUTPUTS = { P2: 0xff, P6: 0xff, PA: 0xff, PD: 0xff };
const INPUTS = { P8: 0xff, P9: 0xff };

const bitsIn = (mask) => [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => mask & (1 << bit));
const pinsOf = (ports) => Object.entries(ports).flatMap(([port, mask]) => bitsIn(mask).map((bit) => port + bit));
const levelsOf = (mcu, port, mask) => bitsIn(mask).reduce((sum, bit) => sum | (mcu.pins[port + bit].level << bit), 0);

it('has the port pins of table 3.5.1', () => {
  const names = Object.keys(new Tmp91c815().pins).filter((name) => /^P\w\d$/.test(name));
  expect(names.sort()).toEqual(pinsOf({ ...TWO_WAY, ...OUTPUTS, ...INPUTS }).sort());
});

it('starts with P62 low, the other outputs high, and only P5, P71, P72 and P9 pulled up', () => {
  const { pins } = new Tmp91c815();
  expect(pinsOf(OUTPUTS).filter((name) => pins[name].level === 0)).toEqual(['P62']);
  const pulledUp = pinsOf({ ...TWO_WAY, ...INPUTS }).filter((name) => !pins[name].floating);
  expect(pulledUp).toEqual(pinsOf({ P5: 0x7c, P7: 0x06, P9: 0xff }));
});

it('refuses to start in a boot mode, which it does not have', () => {
  expect(() => new Tmp91c815({ boot: true })).toThrow('the TMP91C815 has no boot mode');
});

describe.each(ENGINES)("the TMP91C815's ports on the %s", (engine) => {
  const start = (code, options) => boot(linesOf(`${code} | done: jr done`), { chip: 'tmp91c815', engine, ...options });

  function finished(code, options) {
    const mcu = start(code, options);
    mcu.runUntilSymbol('done');
    return mcu;
  }

  it.each(Object.entries({ ...TWO_WAY, ...OUTPUTS }))('puts the latches of %s on its pins', (port, mask) => {
    const setUp = port in TWO_WAY ? `ld (${port}CR),${mask}` : 'ld (P2FC),0';
    for (const byte of [0x55 & mask, 0xaa & mask]) {
      const mcu = finished(`${setUp} | ld (${port}),${byte} | ld a,(${port})`, { pins: { AM0: 0 } });
      expect([levelsOf(mcu, port, mask), mcu.cpu.get('A') & mask, codesOf(mcu)]).toEqual([byte, byte, []]);
    }
  });

  it.each(Object.entries({ ...TWO_WAY, ...INPUTS }))('reads the pins of %s', (port, mask) => {
    for (const byte of [0x55 & mask, 0xaa & mask]) {
      const pins = Object.fromEntries(bitsIn(mask).map((bit) => [port + bit, (byte >> bit) & 1]));
      expect(finished(`ld a,(${port})`, { pins: { AM0: 0, ...pins } }).cpu.get('A') & mask).toBe(byte);
    }
  });

  it('switches a pull-up off with a latch of 0', () => {
    const { pins } = finished('ld (P5),55h | ld (P7),0fdh');
    const floating = pinsOf({ P5: 0x7c, P7: 0x06 }).filter((name) => pins[name].floating);
    expect(floating).toEqual(['P53', 'P55', 'P71']);
  });

  it('reports a read-modify-write of P5 that switches a pull-up', () => {
    expect(codesOf(finished('set 2,(P5)', { pins: { P56: 0 } }))).toEqual(['read-modify-write']);
  });

  it.each([
    ['P71', 'ld (P7CR),6 | ld (P7ODE),2'],
    ['P72', 'ld (P7CR),6 | ld (P7ODE),4'],
    ['PA6', 'ld (PAFC),40h'],
    ['PC0', 'ld (PCCR),9 | ld (PCODE),1'],
    ['PC3', 'ld (PCCR),9 | ld (PCODE),8'],
  ])('lets the outside pull %s low while it is open drain', (pin, code) => {
    const withoutOpenDrain = code.replace(/\w+$/, '0');
    const levels = [code, withoutOpenDrain].map((each) => finished(each, { pins: { [pin]: 0 } }).pins[pin].level);
    expect(levels).toEqual([0, 1]);
  });

  describe.each([0, 1])('serial channel %i', (n) => {
    const [TXD, RXD, CTS] = [1, 2, 4].map((mask) => mask << (3 * n));
    /** An 8-bit UART on fSYS, where a bit takes 2 us. */
    const uart = (inverted, mode = 0x2a) =>
      `ld (PC),${0x3f ^ inverted} | ld (PCCR),${TXD} | ld (PCFC),${TXD} | ld (SC${n}MOD0),${mode}`;

    it.each([
      ['neither pin', 0, 1],
      ['both pins', TXD | RXD, 0],
    ])('receives its own byte if the latches invert %s', (_, inverted, idle) => {
      const mcu = start(`${uart(inverted)} | send: ld (SC${n}BUF),0a7h`);
      mcu.runUntilSymbol('send');
      expect(mcu.pins[`TXD${n}`].level).toBe(idle);
      mcu.pins[`TXD${n}`].connect(mcu.pins[`RXD${n}`]);
      mcu.run('50us');
      expect([mcu.sfr[`SC${n}BUF`].peek(), codesOf(mcu)]).toEqual([0xa7, []]);
    });

    it('waits for a high CTS pin while its latch is 0, also after a snapshot', () => {
      const first = finished(`${uart(CTS, 0x4a)} | ld (SC${n}BUF),41h`, { pins: { [`CTS${n}`]: 0 } });
      const mcu = new Tmp91c815({ engine, resume: first.save() });
      const sentWith = (level) => (mcu.pins[`CTS${n}`].drive(level), mcu.run('50us'), isRequested(mcu, `INTTX${n}`));
      expect([sentWith(0), sentWith(1)]).toEqual([false, true]);
    });
  });

  describe('with a board', () => {
    const board = {
      memory: {
        rom: { kind: 'rom', size: '64KB', chipSelect: 'CS2' },
        ram: { kind: 'ram', size: '64KB', chipSelect: 'CS0' },
      },
    };
    /** The example of p90. */
    const area0 = (control) => `ld (P6FC),5 | ld (MSAR0),1 | ld (MAMR0),7 | ld (B0CS),${control} | ld xhl,10000h`;

    it('runs from the ROM at CS2, and reaches the RAM at CS0', () => {
      const mcu = finished(`${area0(0x83)} | ldw (xhl),1234h | ld wa,(xhl)`, { board });
      expect([mcu.cpu.get('WA'), codesOf(mcu)]).toEqual([0x1234, []]);
    });

    it.each([
      [0b011, 0],
      [0b101, 3],
      [0b110, 4],
      [0b111, 8],
    ])('gives wait code %i its %i waits', (code, waits) => {
      const mcu = start(`${area0(0x80 | code)} | read: ld a,(xhl)`, { board });
      mcu.runUntilSymbol('read');
      expect([step(mcu), codesOf(mcu)]).toEqual([4 + waits, []]);
    });

    it('stretches a cycle of 1+N waits while P53 is low', () => {
      const mcu = start(`${area0(0x82)} | ld a,(xhl) | inc 1,xix`, { board, pins: { P53: 0 } });
      const countWith = (level) => (mcu.pins.WAIT.drive(level), mcu.run('100us'), mcu.cpu.get('XIX'));
      expect([countWith(0), countWith(1)]).toEqual([0, 1]);
    });

    it('releases the bus for P54, answers at P55, and leaves the pins as table 3.5.3 says', () => {
      const functions = 'ld (P5),1 | ld (P5CR),64h | ld (P5FC),74h | ld (P6FC),15h | ld (P6FC2),80h';
      const mcu = finished(functions, { board });
      const { pins } = mcu;
      const floating = () => ['A0', 'P20', 'RD', 'WR', ...pinsOf({ P6: 0xff })].filter((name) => pins[name].floating);
      pins.P54.drive(0);
      mcu.run('10us');
      expect(floating()).toEqual(['A0', 'P20', 'RD', 'WR', 'P60', 'P62', 'P64', 'P67']);
      expect([pins.P55.level, pins.HWR.level, pins.RW.level]).toEqual([0, 1, 1]);
      pins.P54.drive(1);
      mcu.run('10us');
      expect([pins.P55.level, floating(), codesOf(mcu)]).toEqual([1, [], []]);
    });
  });
});
