// The TMP91C815's LCD controller. Pages, tables and figures are those of its data sheet.
import { describe, expect, it } from 'vitest';
import { assemble, Machine, Tmp91c815 } from '../../../runtime/index.js';
import { derive } from '../../generator/specs.js';
import { boot, ENGINES, sourceOf } from '../firmware.js';

const FS = 32768;
const SPIN = 'spin: jr spin';
const IDLE2 = ' ld (SYSCR2),2ch\nsleep: halt\n jr sleep';
const IDLE1 = ' ld (SYSCR2),28h\n halt';
const [BYTE, NIBBLE, BIT] = [0x00, 0x08, 0x10];

/** The sequence of page 227. By default the display has 64 commons and 32 segments, and its memory is at 0x1000. */
const startScan = ({ size = 0x00, lines = 64, bus = BYTE, address = 0x1000 } = {}) => `
        ld (PDFC),1fh
        ld (LCDSAL),${((address >> 8) & 0xf0) | 1}
        ld (LCDSAH),${address >> 16}
        ld (LCDSIZE),${size}
        ld (LCDFFP),${lines & 0xff}
        ld (LCDCTL),${0x81 | bus | ((lines >> 8) << 1)}
`;

const codes = (mcu) => mcu.diagnostics.map(({ code }) => code);

/** Records the cycle of each change of a pin to a level, or whatever `note` gives then. */
function edgesOf(mcu, pin, to, note = () => mcu.cycles) {
  const edges = [];
  mcu.pins[pin].watch((level) => level === to && edges.push(note()));
  return edges;
}

describe.each(ENGINES)('the LCD controller, on the %s', (engine) => {
  const start = (code, options = {}) => boot(code, { chip: 'tmp91c815', engine, clock: '16MHz', ...options });
  /** Runs up to the write that starts the scan. */
  const started = (setting, rest = IDLE2, options = {}) => {
    const mcu = start(startScan(setting) + rest, options);
    mcu.step(6);
    return mcu;
  };

  describe('in SR mode', () => {
    // Tables 3.14.4 and 3.14.5.
    it.each([
      [64, 0, 198.4, 78.77],
      [68, 1, 183.1, 80.31],
      [80, 2, 152.6, 81.92],
      [100, 3, 122.1, 81.92],
      [120, 4, 106.8, 78.02],
      [128, 5, 91.6, 85.33],
      [144, 6, 76.3, 91.02],
      [160, 7, 76.3, 81.92],
      [200, 8, 61.0, 81.92],
      [240, 9, 45.8, 91.02],
    ])('has the line and frame rates of %d commons', (lines, code, microseconds, hertz) => {
      const mcu = started({ size: code << 4, lines });
      expect(mcu.measurePin('D2BLP', { periods: 10 }).period * 1e6).toBeCloseTo(microseconds, 0);
      expect(mcu.measurePin('DLEBCD').frequency).toBeCloseTo(hertz, 1);
      expect(codes(mcu)).toEqual([]);
    });

    it('lengthens the frame by FP, with lines that send nothing (page 221)', () => {
      const mcu = started({ size: 0x90, lines: 303 });
      expect(mcu.measurePin('DLEBCD').frequency).toBeCloseTo(72.1, 1);
      const [latches, shifts] = [edgesOf(mcu, 'D2BLP', 1), edgesOf(mcu, 'D1BSCP', 0)];
      mcu.runUntilPin('DLEBCD', 0);
      mcu.runUntilPin('DLEBCD', 1);
      expect([latches.length, shifts.length]).toEqual([303, 240 * 4]);
    });

    it('has the order of edges of figure 3.14.3', () => {
      const mcu = started();
      const [rises, falls] = [1, 0].map((to) => edgesOf(mcu, 'D2BLP', to));
      const [cascadeUp, cascadeDown, frameUp, frameDown] = ['DLEBCD', 'D3BFR'].flatMap((pin) =>
        [1, 0].map((to) => edgesOf(mcu, pin, to)),
      );
      mcu.run('14ms');
      expect((falls[0] - rises[0]) / 16e6).toBeCloseTo(0.5 / FS, 6);
      expect({ cascadeUp, cascadeDown, frameUp, frameDown }).toEqual({
        cascadeUp: [rises[0], rises[64]],
        cascadeDown: [rises[1], rises[65]],
        frameUp: [falls[0]],
        frameDown: [falls[64]],
      });
    });

    it.each([
      [BYTE, 8, [0x12, 0x34], [4]],
      [NIBBLE, 4, [2, 1, 4, 3], [2, 4, 2]],
      [BIT, 1, [0, 1, 0, 0, 1, 0, 0, 0, 0], [2, 2, 2, 2, 2, 2, 2, 4]],
    ])('shifts out the data of figure 3.14.6 with BUS = %d', (bus, width, data, cycles) => {
      const mcu = started({ bus }, SPIN);
      mcu.writeMemory(0x1000, [0x12, 0x34]);
      const read = () =>
        Array.from({ length: width }, (_, bit) => mcu.pins[`D${bit}`].level << bit).reduce((a, b) => a | b);
      const [sampled, falls] = [edgesOf(mcu, 'D1BSCP', 0, read), edgesOf(mcu, 'D1BSCP', 0)];
      mcu.run('100us');
      expect(sampled).toHaveLength(32 / width);
      expect(sampled.slice(0, data.length)).toEqual(data);
      expect(cycles.map((_, index) => falls[index + 1] - falls[index])).toEqual(cycles);
    });

    /** The time that a fixed loop loses to each latch pulse, in microseconds. */
    function stopTime(setting, setUp = '') {
      const loop = ' ld bc,2000\nloop: djnz bc,loop\n halt';
      const [scanning, idle] = [' nop\n', ' ld (LCDCTL),0\n'].map((line) => {
        const mcu = start(setUp + startScan(setting) + line + 'begin:' + loop.replace(' halt', 'done: halt'));
        mcu.runUntilSymbol('begin');
        const [before, pulses] = [mcu.seconds, edgesOf(mcu, 'D2BLP', 0)];
        mcu.runUntilSymbol('done');
        return { time: mcu.seconds - before, pulses: pulses.length };
      });
      return ((scanning.time - idle.time) / scanning.pulses) * 1e6;
    }

    it.each([1, 2, 2.5, 3.75, 4, 5, 7.5, 10, 11.25].map((time, size) => [size, time]))(
      'stops the CPU as table 3.14.4 says, with SEG = %d',
      (size, time) => expect(stopTime({ size })).toBeCloseTo(time, 3),
    );

    it('stops the CPU for longer with a narrow bus, and with waits', () => {
      expect(stopTime({ bus: NIBBLE })).toBeCloseTo(1.5, 3);
      expect(stopTime({ bus: BIT })).toBeCloseTo(4.5, 3);
      const twoWaits = ' ld (MSAR0),10h\n ld (MAMR0),07h\n ld (B0CS),80h\n';
      expect(stopTime({ address: 0x100000 }, twoWaits)).toBeCloseTo(2, 3);
    });

    it('shows the picture of page 228, and keeps it after a stop', () => {
      const mcu = started({ size: 0x96, lines: 308 });
      mcu.writeMemory(0x1000, [0x01, 0x06]);
      mcu.writeMemory(0x101e, [0x80]);
      mcu.writeMemory(0x2c1f, [0x80]);
      mcu.run('15ms');
      expect([mcu.lcdPicture.on, mcu.pins.DOFFB.level]).toEqual([true, 1]);
      mcu.sfr.LCDCTL.write(0);
      const { width, height, on, rows } = mcu.lcdPicture;
      expect([width, height, on, mcu.pins.DOFFB.level]).toEqual([240, 240, false, 0]);
      expect([rows[0].slice(0, 12), rows[1].slice(0, 9), rows[239].slice(-2)]).toEqual([
        '#........##.',
        '.......#.',
        '.#',
      ]);
      const pulses = edgesOf(mcu, 'D2BLP', 1);
      mcu.run('1ms');
      expect([pulses, codes(mcu)]).toEqual([[], []]);
    });

    it('reads through the MMU, and takes a new address at the next frame', () => {
      const mcu = started({ address: 0x104000 }, ` ld (LOCAL0),85h\n ld (104000h),1\n ld (1080fch),2\n${SPIN}`);
      mcu.run('1ms');
      mcu.sfr.LCDSAL.write(0x81);
      mcu.run('11.6ms');
      expect([mcu.lcdPicture.rows[0][0], mcu.lcdPicture.rows[63][1]]).toEqual(['#', '.']);
      mcu.run('13ms');
      expect([mcu.lcdPicture.rows[0][0], mcu.lcdPicture.rows[63][1]]).toEqual(['.', '#']);
    });

    it('runs from TA3OUT as in the example of page 222', () => {
      const timer = ' ld (TA23MOD),04h\n ld (TA3REG),0ch\n ld (TA3FFCR),0bh\n ld (TA23RUN),0eh\n set 6,(EMCCR0)\n';
      const mcu = start(timer + startScan({ size: 0x40, lines: 127 }) + IDLE2, { clock: '6MHz', lowClock: 'none' });
      mcu.run('1ms');
      expect(mcu.measurePin('DLEBCD').frequency).toBeCloseTo(70.3, 1);
      expect(codes(mcu)).toEqual([]);
    });

    const COUNT = ` ld de,0\n ld (INTES2LCD),40h\n ei 0\n${IDLE2}\nhandler: inc 1,de\n reti`;
    it('requests INTLCD at each latch pulse, which ends IDLE2', () => {
      const mcu = started({}, COUNT, { vectors: { 0x7c: 'handler' } });
      const pulses = edgesOf(mcu, 'D2BLP', 1);
      expect(mcu.run({ time: '10ms', stopWhenHalted: true })).toBe('time');
      expect([mcu.cpu.get('DE'), pulses.length, codes(mcu)]).toEqual([51, 51, []]);
    });

    it('says that it has no clock on a derived chip without the low-speed oscillator', () => {
      const fields = { ILCDC: { bits: '3', access: 'read-only' }, ILCDM: { bits: '2:0' } };
      const chip = derive({
        peripherals: { LCDC: { kind: 'LcdController' } },
        registers: { INTELCD: { peripheral: 'INTC', address: '0x9E', reset: '0x00', fields } },
        interrupts: { INTLCD: { vector: '0x94', level: 'ILCDM', flag: 'ILCDC' } },
      }).chip();
      const mcu = new Machine(chip, { engine });
      mcu.load(assemble(sourceOf(' ld (LCDFFP),64\n ld (LCDSAL),11h\n ld (LCDCTL),81h\n halt'), { chip }));
      expect([mcu.run(), codes(mcu)]).toEqual(['halted', ['forbidden-setting']]);
    });

    it('stands still in IDLE1, and goes on afterwards', () => {
      const mcu = started({}, ` ld (PBFC),8\n${IDLE1}\n${SPIN}`);
      mcu.pins.INT0.drive(0);
      mcu.run('100us');
      const pulses = edgesOf(mcu, 'D2BLP', 1);
      mcu.run('5ms');
      expect(pulses).toEqual([]);
      mcu.pins.INT0.drive(1);
      mcu.run('1ms');
      expect(pulses).toHaveLength(5);
    });

    it('gives the same results after a sleep, whether or not its pins were watched', () => {
      const results = (watched, delay) => {
        const mcu = started(
          { size: 0x08, lines: 70, bus: BIT },
          ` ld (PBFC),8\n ld (SYSCR2),2ch\n halt\nloop: inc 1,xde\n jr loop`,
        );
        mcu.pins.INT0.drive(0);
        mcu.pins.INT0.drive(1, { after: delay });
        if (watched) edgesOf(mcu, 'D2BLP', 1);
        mcu.run('101ms');
        return [mcu.cpu.get('XDE'), mcu.states, mcu.pins.D3BFR.level, mcu.measurePin('DLEBCD').period, mcu.cycles];
      };
      for (const delay of ['85ms', '100ms', '100.05ms', '100.1ms', '100.15ms'])
        expect(results(false, delay)).toEqual(results(true, delay));
    });

    it('sleeps through days while nothing watches', () => {
      const mcu = started();
      mcu.run('200000s');
      mcu.writeMemory(0x1000, [1]);
      mcu.run('20ms');
      expect(mcu.lcdPicture.rows[0][0]).toBe('#');
      expect(mcu.run()).toBe('halted');
    });

    it.each([
      ['at once', ''],
      ['in the middle of a frame', ' ld bc,3000\nwait: djnz bc,wait\n'],
      ['after an earlier sleep', ' ld (PBFC),8\n halt\n ld (PBFC),0\n ld (INTCLR),0ah\n'],
    ])('sends the whole picture before a run ends at a HALT that comes %s', (_, delay) => {
      const [alone, watched] = [false, true].map((isWatched) => {
        const mcu = started({}, `${delay} ld (1000h),1\n ld (10ffh),80h\nlast: halt`, { pins: { INT0: 0 } });
        mcu.pins.INT0.drive(1, { at: delay.includes('halt') ? '50ms' : '0s' });
        if (isWatched) edgesOf(mcu, 'D1BSCP', 1);
        mcu.runUntilSymbol('last');
        const haltedAt = mcu.seconds;
        expect([mcu.run(), mcu.lcdPicture.rows[0][0], mcu.lcdPicture.rows[63][31]]).toEqual(['halted', '#', '#']);
        return mcu.seconds - haltedAt;
      });
      expect(alone).toBeCloseTo(1 / 78.77, 3);
      expect(watched).toBe(alone);
    });

    it('sends the first frame of a new size before a run ends', () => {
      const mcu = started({}, ' ld bc,3000\nwait: djnz bc,wait\n ld (11ffh),80h\n ld (LCDSIZE),1\n halt');
      expect([mcu.run(), mcu.lcdPicture.rows[63][63]]).toEqual(['halted', '#']);
    });

    it('resumes from a snapshot in the middle of a row', () => {
      const mcu = started({ size: 0x08, bus: BIT }, 'loop: inc 1,xde\n jr loop');
      mcu.writeMemory(0x1000, [0x55]);
      mcu.runUntilPin('D1BSCP', 1);
      const resumed = new Tmp91c815({ engine, resume: mcu.save() });
      const [first, second] = [mcu, resumed].map((each) => {
        const falls = edgesOf(each, 'D1BSCP', 0, () => [each.cycles, each.pins.D0.level]);
        each.run('500us');
        return [falls, each.cpu.get('XDE'), each.lcdPicture];
      });
      expect(first[0].length).toBeGreaterThan(2 * 360);
      expect(second).toEqual(first);
    });

    it.each([
      [{ lines: 63 }, 1],
      [{ lines: 320 }, 0],
      [{ lines: 321 }, 1],
      [{ size: 0x80, lines: 200, bus: BIT }, 0],
      [{ size: 0x90, lines: 240, bus: BIT }, 1],
      [{ size: 0x98, lines: 240, address: 0x101000 }, 0],
      [{ size: 0x98, lines: 240, address: 0x102000 }, 1],
    ])('checks the limits of pages 217 and 221: %j', (setting, faults) => {
      expect(codes(started(setting))).toEqual(Array(faults).fill('forbidden-setting'));
    });

    it('reports BUSRQ, a missing clock, and rows that take longer than a line', () => {
      const messages = (mcu) => (mcu.run('2ms'), mcu.diagnostics.map(({ message }) => message));
      expect(messages(start(` ld (P5FC),10h\n${startScan()}${SPIN}`))).toEqual([expect.stringContaining('BUSRQ')]);
      expect(messages(started({}, SPIN, { lowClock: 'none' }))).toEqual([expect.stringContaining('no low-speed')]);
      expect(messages(started({ size: 0x08, bus: BIT }, SPIN, { clock: '4MHz' }))).toEqual([
        expect.stringContaining('rows are lost'),
      ]);
    });
  });

  describe('in RAM mode', () => {
    const ENABLES = ['D1BSCP', 'D2BLP', 'D3BFR', 'DLEBCD'];

    function runWithDrivers(code, size, options = {}) {
      const mcu = start(` ld (PDFC),1fh\n${code}\n halt`, options);
      const writes = [];
      ENABLES.forEach((chipSelect, index) => {
        const write = (offset, byte) => writes.push([chipSelect, offset, byte]);
        mcu.attach({ chipSelect, size, write, read: (offset) => 0x10 * index + offset });
      });
      mcu.run();
      return { mcu, writes };
    }

    it('decodes the sequential access drivers of table 3.14.2', () => {
      const stores = ['LCDC1L', '0fe3h', 'LCDC3L', 'LCDR1H', '0fe8h', '3c0000h'].map(
        (at, index) => ` ld (${at}),${index}`,
      );
      const { mcu, writes } = runWithDrivers(`${stores.join('\n')}\n ld a,(0fe5h)\n ld w,(0fe8h)`, 2);
      expect(writes).toEqual([
        ['D1BSCP', 0, 0],
        ['D2BLP', 1, 1],
        ['D3BFR', 0, 2],
        ['DLEBCD', 1, 3],
      ]);
      expect([mcu.cpu.get('WA'), codes(mcu)]).toEqual([0x0421, []]);
      expect(ENABLES.map((pin) => mcu.pins[pin].level)).toEqual([1, 1, 1, 1]);
    });

    it('decodes the random access drivers of table 3.14.3', () => {
      const stores = [0x3bffff, 0x3c0000, 0x3dffff, 0x3e0001, 0x3fffff, 0x400000, 0xfe0].map((at) => ` ld (${at}),7`);
      const { writes } = runWithDrivers(` ld (LCDCTL),84h\n${stores.join('\n')}`, 0x10000);
      expect(writes).toEqual([
        ['D1BSCP', 0, 7],
        ['D2BLP', 0xffff, 7],
        ['D3BFR', 1, 7],
        ['DLEBCD', 0xffff, 7],
      ]);
    });

    it('enables no driver in SR mode, or through a pin that is a port', () => {
      expect(runWithDrivers(' ld (LCDSAL),1\n ld (0fe0h),1', 2).writes).toEqual([]);
      expect(runWithDrivers(' ld (PDFC),1eh\n ld (0fe0h),1', 2).writes).toEqual([]);
    });

    it('takes a burst of micro DMA as on page 230, and the writes of a hot loop', () => {
      const code = ` ld a,8\n ldc dmam0,a\n ld wa,650\n ldc dmac0,wa\n ld xwa,1000h\n ldc dmas0,xwa
        ld xwa,0fe1h\n ldc dmad0,xwa\n ei 6\n ld (DMAB),1\n ld (DMAR),1\n nop\n ld bc,5000\nloop: ld (0fe1h),0\n djnz bc,loop`;
      expect(runWithDrivers(code, 2).writes).toEqual(Array(5650).fill(['D1BSCP', 1, 0]));
    });

    it('makes 0xFE0 to 0xFFF external, with the waits of CS2', () => {
      const mcu = start(' ld (0fffh),1\n ld (B2CS),80h\n ld (0ff0h),2\n ld (1000h),2\n ld (0fdfh),3');
      const writes = [];
      mcu.attach({ start: 0xff0, size: 16, write: (...access) => writes.push(access) });
      mcu.step(2);
      const [external, internal] = [0, 1].map(() => -mcu.states + (mcu.step(), mcu.states));
      expect([writes, external - internal, codes(mcu)]).toEqual([
        [
          [15, 1],
          [0, 2],
        ],
        2,
        [],
      ]);
      mcu.step();
      expect(codes(mcu)).toEqual(['unassigned-register']);
      expect(() => mcu.attach({ start: 0xfdf, size: 2 })).toThrow(/inside the chip/);
    });
  });
});
