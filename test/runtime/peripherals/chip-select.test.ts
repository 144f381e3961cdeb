import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Tmp91c829 } from '../../../runtime/index.js';
import { batchSize } from '../../seeded.js';
import { boot, ENGINES } from '../firmware.js';

/** At 20 MHz a state lasts 100 ns. */
const clock = '20MHz';
const states = (count) => `${count * 100}ns`;

function statesOfNext(mcu, instructions = 1) {
  const before = mcu.states;
  mcu.run({ instructions });
  return mcu.states - before;
}

/** Area 2 is narrowed to the top 64 KB, where the code is. */
const ONLY_CODE_IN_AREA_2 = ' ld (MAMR2),1\n ld (B2CS),0c3h\n';
const area0 = (control) => ` ld (MSAR0),10h\n ld (MAMR0),7\n ld (B0CS),${control}\n`;

it('decodes every mask as the manual says, with area 0 first and BEXCS last', () => {
  const ignored = [
    (m) => 0xff + (m & 1) * 0x100 + ((m >> 1) & 1) * 0x7e00 + ((m >> 2) << 15),
    (m) => 0xff + (m & 1) * 0x100 + ((m >> 1) & 1) * 0xfe00 + ((m >> 2) << 16),
    (m) => 0x7fff + (m << 15),
    (m) => 0x7fff + (m << 15),
  ];
  const { sfr, system } = new Tmp91c829();
  const area = fc.record({ start: fc.nat(255), mask: fc.nat(255), enabled: fc.boolean() });
  const property = fc.property(fc.tuple(area, area, area, area), fc.boolean(), (areas, B2M) => {
    areas.forEach(({ start, mask, enabled }, n) => {
      sfr[`MSAR${n}`].write(start);
      sfr[`MAMR${n}`].write(mask);
      sfr[`B${n}CS`].write((enabled ? 0x80 : 0) | (n === 2 && B2M ? 0x40 : 0));
    });
    const addresses = areas.flatMap(({ start }) =>
      Array.from({ length: 24 }, (_, line) => (start << 16) ^ (1 << line)),
    );
    const expected = addresses.map((address) => {
      const n = areas.findIndex(
        ({ start, mask, enabled }, n) =>
          enabled && ((n === 2 && !B2M) || ((address ^ (start << 16)) & ~ignored[n](mask)) === 0),
      );
      return n < 0 ? undefined : `CS${n}`;
    });
    expect(addresses.map((address) => system.addressMap.external.controller.areaAt(address).chipSelect)).toEqual(
      expected,
    );
  });
  fc.assert(property, { seed: 829, numRuns: batchSize(40, 200) });
});

describe.each(ENGINES)('chip select on the %s', (engine) => {
  function prepared(setUp, code, options) {
    const mcu = boot(`${setUp}\n nop\nmeasured: ${code}\nspin: jr spin`, { engine, clock, ...options });
    mcu.runUntilSymbol('measured');
    return mcu;
  }

  /** The states of the bus cycles of a read. The rest of LD R,(XHL) takes 2. */
  const readTime = (setUp, address, register = 'a', options = {}) =>
    statesOfNext(prepared(`${setUp}\n ld xhl,${address}`, `ld ${register},(xhl)`, options)) - 2;

  it('starts with all external space 16 bits wide with 2 waits', () => {
    expect(statesOfNext(boot(' ld xwa,12345678h', { engine, bare: true }))).toBe(10);
  });

  it.each([
    ['2 waits', 0, 4],
    ['1 wait', 1, 3],
    ['1+N waits while WAIT is high', 2, 3],
    ['no wait', 3, 2],
  ])('gives a cycle %s in every area', (_name, code, time) => {
    for (const n of [0, 1, 3]) {
      const setUp = `${ONLY_CODE_IN_AREA_2} ld (MSAR${n}),10h\n ld (MAMR${n}),7\n ld (B${n}CS),${0x80 + code}`;
      expect(readTime(`${setUp}\n ld (BEXCS),${code ? 0 : 3}`, 0x100000), `area ${n}`).toBe(time);
    }
    expect(readTime(`${ONLY_CODE_IN_AREA_2} ld (BEXCS),${code}`, 0x100000), 'BEXCS').toBe(time);
  });

  it('reports a reserved wait code, and takes 2 waits', () => {
    const mcu = prepared(`${area0(0x87)} ld xhl,100000h`, 'ld a,(xhl)');
    expect(statesOfNext(mcu)).toBe(2 + 4);
    expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['reserved-value']);
  });

  it.each([
    ['a', 1, 1, 1],
    ['wa', 2, 1, 2],
    ['xwa', 4, 2, 3],
  ])('moves %s in %i cycles in an 8-bit area, and in a 16-bit one in %i, or %i if odd', (register, ...cycles) => {
    const times = [
      readTime(area0(0x89), 0x100000, register),
      readTime(area0(0x81), 0x100000, register),
      readTime(area0(0x81), 0x100001, register),
    ];
    expect(times).toEqual(cycles.map((count) => count * 3));
  });

  it('puts 64 KB at 0x010000 for MSAR0 = 0x01 and MAMR0 = 0x07, but for the boot ROM', () => {
    const setUp = ' ld (MSAR0),1\n ld (MAMR0),7\n ld (B0CS),80h';
    const addresses = [0x00ffff, 0x010000, 0x01f7ff, 0x01f800, 0x020000];
    expect(addresses.map((address) => readTime(setUp, address))).toEqual([2, 4, 4, 2, 2]);
  });

  it('lets internal RAM win over an area', () => {
    const setUp = ' ld (MSAR0),0\n ld (MAMR0),7\n ld (B0CS),80h';
    expect([0x2fff, 0x3000].map((address) => readTime(setUp, address))).toEqual([2, 4]);
  });

  it('keeps area 3 out of reach until B2M narrows area 2', () => {
    const area3 = ' ld (MSAR3),10h\n ld (MAMR3),1\n ld (B3CS),81h\n';
    expect([readTime(area3, 0x100000), readTime(area3 + ONLY_CODE_IN_AREA_2, 0x100000)]).toEqual([2, 3]);
  });

  it('makes every external area 8 bits wide while AM0 is low, and leaves internal RAM alone', () => {
    // Fetching the two bytes takes 4 states, which the read no longer hides.
    const options = { pins: { AM0: 0 } };
    expect([0x100000, 0x1000].map((address) => readTime('', address, 'xwa', options))).toEqual([8 + 2, 4 + 2]);
  });

  it('follows a change of waits in the middle of a hot loop', () => {
    const mcu = prepared(
      `${area0(0x83)} ld xhl,100000h\n ld c,80h`,
      'ld b,200\nread: ld a,(xhl)\n djnz b,read\n ld (B0CS),c\n xor c,3\n jr measured',
    );
    const turns = Array.from({ length: 6 }, () => statesOfNext(mcu, 404));
    expect(turns.map((turn) => turn - turns[0])).toEqual([0, 400, 0, 400, 0, 400]);
  });

  it('keeps its code when a write leaves every page that is in use as it was', () => {
    const mcu = prepared('', `nop\n${area0(0x80)} ld (B2CS),83h\n ld (B2CS),82h`);
    const { cache } = mcu.system.engine;
    mcu.run({ instructions: 5 });
    expect(cache.find(mcu.addressOf('measured'))).toBeDefined();
    mcu.run({ instructions: 1 });
    expect(cache.find(mcu.addressOf('measured'))).toBeUndefined();
  });

  describe('WAIT', () => {
    /** The states that a read of 5 states takes until the next instruction starts, if WAIT is low for a while. */
    function stretched(low, control = 0x82, address = 0x100000) {
      const mcu = prepared(`${area0(control)} ld xhl,${address}`, 'ld a,(xhl)');
      mcu.pins.P55.drive(0);
      mcu.pins.P55.release({ after: low });
      // JR takes 5.
      return statesOfNext(mcu, 2) - 5;
    }

    it('adds a state for each that it stays low after the first wait', () => {
      expect([states(2), '250ns', states(3), '350ns', states(1000)].map((low) => stretched(low))).toEqual([
        5, 6, 6, 7, 1003,
      ]);
    });

    it('is ignored by other wait settings and by internal memory', () => {
      expect([stretched(states(50), 0x81), stretched(states(50), 0x82, 0x1000)]).toEqual([5, 4]);
    });

    it('stretches a fetch, also of hot code', () => {
      const mcu = prepared(' ld (B2CS),82h', 'nop');
      mcu.run('1ms');
      mcu.pins.P55.drive(0);
      const before = mcu.instructions;
      mcu.run('1ms');
      expect(mcu.instructions - before).toBe(1);
      mcu.pins.P55.release();
      mcu.run('1ms');
      expect(mcu.instructions - before).toBeGreaterThan(1000);
    });

    it('ends an unlimited run if it stays low for good', () => {
      const mcu = prepared(' ld (B2CS),82h', 'nop');
      mcu.pins.P55.drive(0);
      expect(mcu.run()).toBe('halted');
    });

    it('is not asked for by a pin that floats or is an output at 1', () => {
      for (const setUp of [' ld (P5),0', ' ld (P5CR),20h']) {
        expect(statesOfNext(prepared(`${area0(0x82)}${setUp}\n ld xhl,100000h`, 'ld a,(xhl)'), 2)).toBe(10);
      }
    });

    it("is pulled low by the port's own output, which is reported", () => {
      const mcu = prepared(`${area0(0x82)} ld (P5),0\n ld (P5CR),20h\n ld xhl,100000h`, 'ld a,(xhl)');
      expect(mcu.run()).toBe('halted');
      expect(mcu.diagnostics).toMatchObject([{ code: 'forbidden-setting', message: expect.stringContaining('P55') }]);
    });

    it.each(['ld a,(xhl)', 'ld (xhl),a'])('can be pulled low by the device that %s reaches', (access) => {
      const mcu = prepared(`${area0(0x82)} ld xhl,100000h`, `${access}\n jr measured`);
      const slow = () => {
        mcu.pins.P55.drive(0);
        mcu.pins.P55.release({ after: states(12) });
        return 0;
      };
      mcu.attach({ start: 0x100000, size: 1, read: slow, write: slow });
      expect(statesOfNext(mcu, 1000)).toBe(500 * (5 + 10 + 5));
    });
  });

  describe('bus release', () => {
    const ROUTED = ' ld (P5CR),10h\n ld (P5FC),18h\n';

    it('answers BUSRQ when the instruction ends, and holds the CPU until it is high again', () => {
      // DIV XWA,BC takes 23 states.
      const mcu = prepared(`${ROUTED} ld bc,1`, 'div xwa,bc');
      const start = mcu.states;
      const answers = [];
      mcu.pins.P54.watch((level) => answers.push([level, mcu.states - start]));
      mcu.pins.P53.drive(0, { after: states(3) });
      mcu.pins.P53.release({ after: states(100) });
      expect(statesOfNext(mcu, 2)).toBe(100 + 5);
      expect(answers).toEqual([
        [0, 23],
        [1, 100],
      ]);
    });

    it('floats the bus and the chip selects, but no port', () => {
      const mcu = prepared(`${ROUTED} ld (P6FC),4\n ld (P2FC),1`, 'nop');
      const floating = () => ['A0', 'RD', 'WR', 'P20', 'P62', 'P21', 'P60'].filter((name) => mcu.pins[name].floating);
      mcu.pins.P53.drive(0);
      mcu.run('1us');
      expect(floating()).toEqual(['A0', 'RD', 'WR', 'P20', 'P62']);
      mcu.pins.P53.release();
      mcu.run('1us');
      expect(floating()).toEqual([]);
    });

    it('needs the function bit of P53', () => {
      const mcu = prepared('', `nop\n${ROUTED} nop`, { pins: { P53: 0 } });
      const before = mcu.instructions;
      expect(mcu.run()).toBe('halted');
      expect([mcu.instructions - before, mcu.pins.P54.level]).toEqual([3, 0]);
    });

    it('lets the watchdog run on', () => {
      const mcu = prepared(`${ROUTED} ld (WDCR),4eh\n ld (WDMOD),80h`, 'nop');
      mcu.pins.P53.drive(0);
      mcu.run(states(2 ** 15 - 100));
      expect(mcu.diagnostics).toEqual([]);
      mcu.run(states(100));
      expect(mcu.diagnostics.map(({ code }) => code)).toEqual(['watchdog-overflow']);
    });

    it('waits for a stretched cycle to end', () => {
      const mcu = prepared(`${ROUTED}${area0(0x82)} ld xhl,100000h`, 'ld a,(xhl)');
      mcu.pins.P55.drive(0);
      mcu.pins.P53.drive(0, { after: states(1) });
      mcu.pins.P55.release({ after: states(50) });
      mcu.run(states(52));
      expect(mcu.pins.P54.level).toBe(1);
      mcu.run(states(1));
      expect(mcu.pins.P54.level).toBe(0);
    });

    it('is not given while WAIT is low, whatever the wait modes, but is not taken back for it', () => {
      const mcu = prepared(ROUTED, 'nop');
      const answerTo = (pin, level) => (mcu.pins[pin].drive(level), mcu.run('2us'), mcu.pins.P54.level);
      expect([answerTo('P55', 0), answerTo('P53', 0), answerTo('P55', 1)]).toEqual([1, 1, 0]);
      expect([answerTo('P55', 0), answerTo('P53', 1)]).toEqual([0, 1]);
    });

    it.each([
      ['is given in IDLE2', 0x1d, 0],
      ['waits for the end of IDLE1', 0x19, 1],
      ['waits for the end of STOP', 0x15, 1],
    ])('%s', (_, SYSCR2, asleep) => {
      const mcu = prepared(`${ROUTED} ld (P7FC),1\n ld (SYSCR2),${SYSCR2}`, 'halt');
      const answerTo = (pin, level) => (mcu.pins[pin].drive(level), mcu.run('100us'), mcu.pins.P54.level);
      expect([answerTo('P70', 0), answerTo('P53', 0), answerTo('P70', 1)]).toEqual([1, asleep, 0]);
    });

    it('leaves HWR pulled up, whatever its latch holds', () => {
      const mcu = prepared(`${ROUTED} ld (PZ),0\n ld (PZCR),4\n ld (PZFC),4`, 'nop');
      mcu.pins.P53.drive(0);
      mcu.run('1us');
      expect([mcu.pins.P54.level, mcu.pins.PZ2.level]).toEqual([0, 1]);
      mcu.pins.PZ2.drive(0);
      expect(mcu.pins.PZ2.level).toBe(0);
    });

    it("is asked for by the port's own output, which is reported", () => {
      const mcu = prepared(ROUTED, 'ld (P5CR),18h\n ld (P5),70h');
      expect([mcu.run(), mcu.pins.P54.level]).toEqual(['halted', 0]);
      expect(mcu.diagnostics).toMatchObject([{ code: 'forbidden-setting', message: expect.stringContaining('P53') }]);
    });

    it('ends at a reset', () => {
      const mcu = prepared(ROUTED, 'nop');
      mcu.pins.P53.drive(0);
      mcu.run('1us');
      mcu.reset();
      expect(mcu.run({ instructions: 1 })).toBe('instructions');
      expect(mcu.pins.RD.floating).toBe(false);
    });
  });
});

describe('forbidden settings', () => {
  function messagesOf(code, drive) {
    const mcu = boot(`${code}\nspin: jr spin`);
    drive?.(mcu.pins);
    mcu.run('20us');
    return mcu.diagnostics.map(({ code, message }) => `${code}: ${message}`);
  }
  const area = (start, mask) => ` ld (MSAR0),${start}\n ld (MAMR0),${mask}\n ld (B0CS),83h`;

  it.each([
    ['64 KB at 0x010000', area(1, 0x07)],
    ['128 KB at 0x020000', area(2, 0x0f)],
    ['256 bytes at 0x030000', area(3, 0)],
    ['an area that is moved and shrunk in the order of the manual', `${area(2, 0x0f)}\n${area(3, 0x07)}`],
    ['an area that is off', ' ld (MSAR0),1\n ld (MAMR0),0fh\n ld (B0CS),3'],
    ['area 2 as all of external space', ' ld (MAMR2),0ffh\n ld (B2CS),83h'],
  ])('do not include %s', (_, code) => {
    expect(messagesOf(code)).toEqual([]);
  });

  it.each([
    ['128 KB at 0x030000', area(3, 0x0f), /^forbidden-setting: .*0x030000.*begins at 0x020000/],
    ['an area that is enabled before it is set', ' ld (B1CS),83h', /^forbidden-setting: .*before B1CS/],
    ['a mask with a gap', area(2, 0x05), /^forbidden-setting: MAMR0/],
  ])('include %s', (_, code, message) => {
    expect(messagesOf(code)).toEqual([expect.stringMatching(message)]);
  });

  it('include a change of AM0 during a run', () => {
    const messages = messagesOf('', (pins) => pins.AM0.drive(0, { after: '5us' }));
    expect(messages).toEqual([expect.stringMatching(/^forbidden-setting: AM0/)]);
  });
});

it('gives one result under random WAIT, BUSRQ and port drives, on either engine, however a run is cut and resumed', () => {
  const code = `
        ld (P5CR),10h
        ld (P5FC),18h
        ld (P7CR),2
        ${area0(0x82)}
        ld xhl,100000h
work:   ld a,(P7)
        add (xhl),wa
        chg 1,(P7)
        djnz b,work
        xor c,1
        ld a,82h
        or a,c
        ld (B2CS),a
        jr work`;
  const drive = fc.tuple(fc.constantFrom('P53', 'P55', 'P70'), fc.nat(20_000), fc.nat(400));
  const outcome = (engine, drives, slices) => {
    let mcu = boot(code, { engine, clock });
    const changes = [];
    const watch = () =>
      ['P54', 'P71'].forEach((pin) => mcu.pins[pin].watch((...change) => changes.push([pin, ...change])));
    for (const [pin, start, length] of drives) {
      mcu.pins[pin].drive(pin === 'P70', { after: `${start * 50}ns` });
      mcu.pins[pin].release({ after: `${(start + length) * 50 + 50}ns` });
    }
    watch();
    for (const slice of slices) {
      mcu.run(`${slice * 50}ns`);
      if (slice % 3 !== 0) continue;
      mcu = new Tmp91c829({ engine, resume: mcu.save() });
      watch();
    }
    mcu.run(`${(30_000 - slices.reduce((sum, slice) => sum + slice, 0)) * 50}ns`);
    return [changes.join(' '), mcu.states, mcu.instructions, mcu.cpu.getState(), mcu.readMemory(0x100000, 2)];
  };
  const slices = fc.array(fc.nat(1500), { minLength: 10, maxLength: 20 });
  const property = fc.property(fc.array(drive, { minLength: 20, maxLength: 60 }), slices, (drives, cuts) => {
    const whole = outcome('interpreter', drives, []);
    expect(outcome('translator', drives, [])).toEqual(whole);
    expect(outcome('translator', drives, cuts)).toEqual(whole);
  });
  fc.assert(property, { seed: 829, numRuns: batchSize(2, 8) });
});
