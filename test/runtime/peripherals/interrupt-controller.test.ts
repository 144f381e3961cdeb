import { describe, expect, it } from 'vitest';
import { readTable } from '../../reference-data.js';
import { boot, ENGINES } from '../firmware.js';
import { addressOf, bytesAt, codesOf, isRequested, request, runToState, step } from '../probes.js';

const sources = readTable('chip/interrupts.tsv');
const maskable = sources.filter((row) => row.maskable === 'yes');
const LOG = 0x1000;

// Every vector but the first has a handler that logs it at (XIX+).
const offsets = sources.slice(1).map(({ vector }) => Number(vector));
const vectors = Object.fromEntries(offsets.map((offset) => [offset, `on${offset}`]));
const READS = { 0x84: ' ld a,(SC0BUF)\n', 0x8c: ' ld a,(SC1BUF)\n' };
const HANDLERS = offsets.map((offset) => `on${offset}: ld (xix+),${offset}\n${READS[offset] ?? ''} reti`).join('\n');

const logOf = (mcu) => bytesAt(mcu, LOG, mcu.cpu.get('XIX') - LOG);
const maskOf = (mcu) => (mcu.cpu.get('SR') >> 12) & 7;
const shiftOf = ({ nibble }) => (nibble === 'high' ? 4 : 0);
const enable = (row, level) => ` ld (${row.level_register}),${level << shiftOf(row)}`;

describe.each(ENGINES)('interrupts (%s)', (engine) => {
  function start(code, own = {}) {
    const mcu = boot(`${code}\nidle: jr idle\n${HANDLERS}`, { engine, vectors: { ...vectors, ...own } });
    mcu.cpu.set('XIX', LOG);
    return mcu;
  }

  it('come from 35 sources, 9 of them in the CPU and 26 in the controller', () => {
    const { interrupts } = start('').system.chip;
    // Reset and SWI 0 are one source; an undefined instruction and SWI 2 are two with one vector.
    const fromCpu = interrupts.filter(({ origin }) => origin === 'cpu').length + 1;
    expect([fromCpu, interrupts.filter(({ origin }) => origin !== 'cpu').length]).toEqual([9, 26]);
  });

  it.each(maskable)('$source has its flag and level in $level_register, and vector $vector', (row) => {
    const mcu = start(` ei 0\n nop\n${enable(row, 3)}\n nop`);
    request(mcu, row.source);
    step(mcu, 2);
    expect([mcu.sfr[row.level_register].readByte(), logOf(mcu)]).toEqual([8 << shiftOf(row), []]);
    step(mcu, 2);
    const flag = row.source.startsWith('INTRX') ? 8 : 0;
    expect([mcu.sfr[row.level_register].readByte(), maskOf(mcu)]).toEqual([(flag | 3) << shiftOf(row), 4]);
    expect(logOf(mcu)).toEqual([Number(row.vector)]);
  });

  it.each(maskable)('INTCLR with the code of $source ($intclr_code) clears that flag alone', (row) => {
    const mcu = start(` ld (INTCLR),${Number(row.vector) / 4}`);
    for (const { source } of maskable) request(mcu, source);
    step(mcu);
    const cleared = maskable.filter(({ source }) => !isRequested(mcu, source));
    expect(cleared).toEqual(row.intclr_code === '-' ? [] : [row]);
  });

  it.each([0, 1])('INTRX%i enters its handler again and again, until that reads the buffer', (n) => {
    const handler = `late: inc 1,iy\n cp iy,3\n jr ult,back\n ld a,(SC${n}BUF)\nback: reti`;
    const code = ` ld iy,0\n ld (SC${n}MOD0),2ah\n ld (INTES${n}),4\n ei 0\n jr idle\n${handler}`;
    const mcu = start(code, { [0x84 + 8 * n]: 'late' });
    mcu[`serial${n}`].send('x');
    mcu.run('1ms');
    expect([mcu.cpu.get('IY'), mcu.cpu.get('A'), isRequested(mcu, `INTRX${n}`)]).toEqual([3, 0x78, false]);
  });

  describe('clearing a flag', () => {
    const CLEAR = ' ld (INTCLR),13h';

    /** The loop gets hot, so that translated code runs it too. */
    function reportsOf(body) {
      const mcu = start(` ld (INTETA01),3\n ld (INTE0AD),3\n ld bc,5000\nloop:\n${body}\n djnz bc,loop\n di\n halt`);
      mcu.run();
      return mcu.diagnostics.map(({ code, count }) => [code, count]);
    }

    it.each([
      ['after DI, with one instruction before EI', ` di\n${CLEAR}\n nop\n ei 0`],
      ['while IFF masks the interrupt', ` ei 4\n${CLEAR}\n ei 4`],
      ['of an interrupt at level 0', ' ei 0\n ld (INTCLR),14h\n ei 0'],
      ["by the manual's way out of level mode", ' di\n ld (IIMC0),2\n ld (IIMC0),0\n ld (INTCLR),0ah\n nop\n ei 0'],
    ])('is allowed %s', (_, body) => {
      expect(reportsOf(body)).toEqual([]);
    });

    it.each([
      ['while the interrupt is enabled', ` ei 3\n${CLEAR}\n di`, 'forbidden-setting'],
      ['straight before EI', ` di\n${CLEAR}\n ei 3`, 'forbidden-timing'],
      ['by going to level mode under EI', ' di\n ld (IIMC0),0\n ei 0\n ld (IIMC0),2', 'forbidden-setting'],
    ])('is reported %s', (_, body, code) => {
      expect(reportsOf(body)).toEqual([[code, 5000]]);
    });

    it('is reported for INTRX0, which INTCLR cannot clear, if its flag is up', () => {
      const mcu = start(' ld (INTCLR),21h\n ld (INTCLR),21h');
      step(mcu);
      expect(codesOf(mcu)).toEqual([]);
      request(mcu, 'INTRX0');
      step(mcu);
      expect(mcu.diagnostics).toMatchObject([
        { code: 'forbidden-setting', message: expect.stringContaining('INTRX0') },
      ]);
    });
  });

  it.each([1, 2, 3, 4, 5, 6, 7])('SWI %i takes its vector in 19 states, and leaves IFF alone', (number) => {
    const mcu = start(` ei 2\n swi ${number}`);
    step(mcu);
    expect([step(mcu), mcu.cpu.pc, maskOf(mcu)]).toEqual([19, addressOf(mcu, `on${number * 4}`), 2]);
  });

  it('SWI 0 takes the reset vector, but resets nothing', () => {
    const mcu = start(' swi 0');
    step(mcu);
    expect([mcu.cpu.pc, mcu.sfr.SYSCR1.peek(), mcu.cpu.get('XSP')]).toEqual([0xff0000, 0, 0x2ffa]);
  });

  it('are accepted if their level is at least IFF; levels 0 and 7 switch them off', () => {
    const mcu = start('');
    for (let mask = 0; mask <= 7; mask++) {
      for (let level = 0; level <= 7; level++) {
        mcu.cpu.setState({ sr: mask << 12, xix: LOG });
        mcu.sfr.INTETA01.write(level);
        request(mcu, 'INTTA0');
        step(mcu, 2);
        expect(logOf(mcu).length, `level ${level}, IFF ${mask}`).toBe(Number(level >= Math.max(mask, 1) && level < 7));
        mcu.sfr.INTCLR.write(0x13);
      }
    }
  });

  it('of one level go by their default priority, after NMI and the watchdog', () => {
    const registers = [...new Set(maskable.map((row) => row.level_register))];
    const mcu = start(`${registers.map((name) => ` ld (${name}),66h`).join('\n')}\n ei 0`);
    step(mcu, registers.length + 1);
    for (const { source } of maskable.toReversed()) request(mcu, source);
    request(mcu, 'INTWD');
    request(mcu, 'NMI');
    mcu.run('1ms');
    const ordered = maskable.toSorted((a, b) => a.default_priority - b.default_priority);
    expect(logOf(mcu)).toEqual([0x20, 0x24, ...ordered.map(({ vector }) => Number(vector))]);
  });

  it('of a higher level go first', () => {
    const mcu = start(' ld (INTETA01),21h\n ld (INTETC23),30h\n ei 0');
    for (const name of ['INTTA0', 'INTTA1', 'INTTC3']) request(mcu, name);
    mcu.run('100us');
    expect(logOf(mcu)).toEqual([0xac, 0x50, 0x4c]);
  });

  it('push PC and then SR, and take 18 states; RETI takes 12 and undoes it', () => {
    const mcu = start(' ld (INTETA01),2\n scf\n ei 1\nback: nop');
    step(mcu, 3);
    const [sr, back, before] = [mcu.cpu.get('SR'), addressOf(mcu, 'back'), mcu.states];
    request(mcu, 'INTTA0');
    runToState(mcu, before + 1);
    expect([mcu.states - before, mcu.cpu.pc, mcu.cpu.get('INTNEST')]).toEqual([18, addressOf(mcu, 'on76'), 1]);
    expect(bytesAt(mcu, 0x2ffa, 6)).toEqual([sr & 0xff, sr >> 8, back & 0xff, (back >> 8) & 0xff, 0xff, 0]);
    step(mcu);
    expect(step(mcu)).toBe(12);
    expect(['PC', 'SR', 'XSP', 'INTNEST'].map((name) => mcu.cpu.get(name))).toEqual([back, sr, 0x3000, 0]);
  });

  it('that are pending at EI are taken before the next instruction', () => {
    const mcu = start(' ld (INTETA01),1\n ei 0\n ld (xix+),1\n halt');
    request(mcu, 'INTTA0');
    mcu.run();
    expect(logOf(mcu)).toEqual([0x4c, 1]);
  });

  it('are taken in a window of EI and DI alone, however hot the loop', () => {
    const mcu = start(' ld (INTETA01),1\nloop: ei 0\n di\n jr loop');
    mcu.run('2ms');
    request(mcu, 'INTTA0');
    mcu.run('5us');
    expect(logOf(mcu)).toEqual([0x4c]);
  });

  describe('nesting', () => {
    /** INTTA0 at level 2 is in its handler's doorway when INTTA1 comes. */
    function nest(level, handler) {
      const mcu = start(` ld (INTETA01),${(level << 4) | 2}\n ei 0\n jr idle\nouter:\n${handler}\n reti`, {
        0x4c: 'outer',
      });
      step(mcu, 2);
      request(mcu, 'INTTA0');
      runToState(mcu, mcu.states + 1);
      request(mcu, 'INTTA1');
      return mcu;
    }

    it.each([
      ['lets a higher level in after the first instruction', 3, ' ld (xix+),1\n ld (xix+),2', [1, 0x50, 2]],
      ['keeps the same level waiting until RETI', 2, ' ld (xix+),1\n ld (xix+),2', [1, 2, 0x50]],
      ['is prevented by a leading DI', 6, ' di\n ld (xix+),1', [1, 0x50]],
      ['is opened to lower levels by EI', 1, ' ld (xix+),1\n ei 1\n ld (xix+),2', [1, 0x50, 2]],
    ])('%s', (_, level, handler, expected) => {
      const mcu = nest(level, handler);
      mcu.run('100us');
      expect(logOf(mcu)).toEqual(expected);
    });

    it('is counted by INTNEST', () => {
      const mcu = nest(3, ' nop');
      expect([1, 2, 3, 4].map(() => (step(mcu), mcu.cpu.get('INTNEST')))).toEqual([1, 2, 1, 0]);
    });

    it.each([
      ['SWI', ' swi 2'],
      ['an undefined instruction', ' db 1'],
    ])('waits for the first instruction after %s too, which also counts in INTNEST', (_, trap) => {
      const mcu = start(`${trap}\n jr idle\ntrapped: ldc hl,intnest\n ld (xix+),1\n reti`, { 8: 'trapped' });
      step(mcu);
      request(mcu, 'NMI');
      mcu.run('100us');
      expect([mcu.cpu.get('HL'), logOf(mcu), mcu.cpu.get('INTNEST')]).toEqual([1, [0x20, 1], 0]);
    });

    it('wraps INTNEST at 16 bits', () => {
      const mcu = start(' swi 1');
      mcu.cpu.set('INTNEST', 0xffff);
      expect([1, 2, 3].map(() => (step(mcu), mcu.cpu.get('INTNEST')))).toEqual([0, 0, 0xffff]);
    });
  });

  it('break into a repeat between items, which resumes and still totals 7n + 1 states', () => {
    const setUp = ' ld (INTETA01),1\n ei 0\n ld xhl,1100h\n ld xde,1200h\n ld bc,10';
    const mcu = start(`${setUp}\ncopy: ldir\n jr idle\nlook: ld iy,bc\n ld xiz,(xsp+2)\n reti`, { 0x4c: 'look' });
    mcu.writeMemory(0x1100, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    step(mcu, 5);
    const before = mcu.states;
    runToState(mcu, before + 3 * 7);
    request(mcu, 'INTTA0');
    const detour = step(mcu, 3);
    expect([mcu.cpu.get('IY'), mcu.cpu.get('XIZ')]).toEqual([7, addressOf(mcu, 'copy')]);
    step(mcu);
    expect(mcu.states - before - detour).toBe(71);
    expect(bytesAt(mcu, 0x1200, 11)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0]);
  });

  it('are all dropped by a reset', () => {
    const mcu = start('');
    const names = [...maskable.map(({ source }) => source), 'NMI', 'INTWD'];
    for (const name of names) request(mcu, name);
    mcu.reset();
    expect(names.filter((name) => isRequested(mcu, name))).toEqual([]);
  });

  describe('multi vector', () => {
    const MOVE = ' ld (MVEC1),0\n ld (MVEC0),20h\n ld (INTE0AD),1\n ld (INTETC23),10h\n ei 0';

    function moved(code = '') {
      const mcu = start(`${MOVE}\n${code}\n jr idle\nother: ld (xix+),1\n reti`);
      const other = addressOf(mcu, 'other');
      for (const offset of offsets)
        mcu.writeMemory(0x2000 + offset, [other & 0xff, (other >> 8) & 0xff, other >> 16, 0]);
      step(mcu, 5);
      return mcu;
    }

    it.each([
      ['INT0', 1],
      ['INTTC3', 1],
      ['NMI', 0x20],
      ['INTWD', 0x24],
    ])('moves only the maskable vectors: %s', (name, logged) => {
      const mcu = moved();
      request(mcu, name);
      step(mcu);
      expect(logOf(mcu)).toEqual([logged]);
    });

    it('leaves SWI and data reads alone', () => {
      const mcu = moved(' swi 7\n ld xhl,(0ffff28h)');
      step(mcu, 4);
      expect([logOf(mcu), mcu.cpu.get('XHL')]).toEqual([[0x1c], addressOf(mcu, 'on40')]);
    });
  });

  describe.each([
    ['INT0', 'P56', 'P5FC', 0x40, 'IIMC0', 1],
    ['INT1', 'P70', 'P7FC', 0x01, 'IIMC0', 3],
    ['INT2', 'P72', 'P7FC', 0x40, 'IIMC0', 5],
    ['INT3', 'P73', 'P7FC', 0x08, 'IIMC1', 1],
    ['INT4', 'P75', 'P7FC', 0x20, 'IIMC1', 3],
    ['INT5', 'P90', 'P9FC', 0x01, 'IIMC1', 5],
  ])('%s on %s', (name, pin, functionRegister, functionBit, modeRegister, shift) => {
    const row = maskable.find(({ source }) => source === name);
    const CLEAR = Number(row.intclr_code);

    function prepare({ level, falling }, idleLevel, code = '') {
      const mode = ` ld (${modeRegister}),${(Number(level) | (Number(falling) << 1)) << shift}`;
      const mcu = start(`${mode}\n ld (${functionRegister}),${functionBit}\n${code}`);
      mcu.pins[pin].drive(idleLevel);
      step(mcu, 2);
      return mcu;
    }

    const flagsAfter = (mcu, levels) => levels.map((level) => (mcu.pins[pin].drive(level), isRequested(mcu, name)));

    it.each([0, 1])('with EDGE = %i latches that edge alone', (falling) => {
      const mcu = prepare({ level: false, falling }, 1 - falling);
      expect(flagsAfter(mcu, [1 - falling, falling, 1 - falling, falling])).toEqual([false, false, true, true]);
      mcu.sfr.INTCLR.write(CLEAR);
      expect(isRequested(mcu, name)).toBe(false);
    });

    it.each([0, 1])('with LE = 1 and EDGE = %i follows the pin, and INTCLR cannot clear it', (falling) => {
      const mcu = prepare({ level: true, falling }, falling);
      expect(flagsAfter(mcu, [falling, 1 - falling, falling, 1 - falling])).toEqual([false, true, false, true]);
      mcu.sfr.INTCLR.write(CLEAR);
      expect(isRequested(mcu, name)).toBe(true);
    });

    it('in level mode interrupts for as long as the pin is active', () => {
      const mcu = prepare({ level: true, falling: false }, 1, `${enable(row, 1)}\n ei 0`);
      step(mcu, 2 + 3 * 2);
      mcu.pins[pin].drive(0);
      mcu.run('100us');
      expect(logOf(mcu)).toEqual(Array(3).fill(Number(row.vector)));
    });

    it.each([
      ['500ns', ['forbidden-timing']],
      ['2us', []],
    ])('in level mode wants the level for the 18 states of the entry, which are 1 us: %s', (width, codes) => {
      const mcu = prepare({ level: true, falling: false }, 0, `${enable(row, 1)}\n ei 0\n halt`);
      step(mcu, 3);
      mcu.pins[pin].drive(1);
      mcu.pins[pin].drive(0, { after: width });
      mcu.run('10us');
      expect(codesOf(mcu)).toEqual(codes);
    });

    it('loses a latched request on going from edge to level, but not on going back', () => {
      const mcu = prepare({ level: false, falling: false }, 0);
      flagsAfter(mcu, [1, 0]);
      mcu.sfr[modeRegister].write(1 << shift);
      expect(isRequested(mcu, name)).toBe(false);
      mcu.pins[pin].drive(1);
      mcu.sfr[modeRegister].write(0);
      expect(flagsAfter(mcu, [0])).toEqual([true]);
    });

    it.each([
      ['110ns', ['forbidden-timing']],
      ['170ns', []],
    ])('wants a level to last 4 periods of fFPH and 40 ns, which is 151 ns: %s', (width, codes) => {
      const mcu = prepare({ level: false, falling: false }, 0);
      mcu.pins[pin].drive(1);
      mcu.pins[pin].drive(0, { after: width });
      mcu.run('1us');
      expect([isRequested(mcu, name), codesOf(mcu)]).toEqual([true, codes]);
    });

    it.each([0, 1, 2, 3])('in trigger mode %i ignores the pin without its function bit', (mode) => {
      const mcu = start(` ld (${modeRegister}),${mode << shift}`);
      step(mcu);
      expect(flagsAfter(mcu, [0, 1, 0, 1])).toEqual([false, false, false, false]);
    });

    it.each([0, 1])('sees no edge when its function bit is set and cleared with the pin at %i', (level) => {
      for (const falling of [false, true]) {
        const mcu = prepare({ level: false, falling }, level, ` ld (${functionRegister}),0`);
        step(mcu);
        expect(isRequested(mcu, name)).toBe(false);
      }
    });
  });

  it.each([
    [0, [1, 1]],
    [1, [1, 2]],
  ])('NMI with NMIREE = %i fires under DI on the falling edge, or on both', (bothEdges, expected) => {
    const mcu = start(` ld (IIMC0),${bothEdges}`);
    step(mcu);
    const counts = [0, 1].map((level) => (mcu.pins.NMI.drive(level), mcu.run('20us'), logOf(mcu).length));
    expect([counts, logOf(mcu)[0]]).toEqual([expected, 0x20]);
  });
});
