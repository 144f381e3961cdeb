import { describe, expect, it } from 'vitest';
import { Tmp91fy42 } from '../../../../runtime/index.js';
import { ENGINES } from '../../firmware.js';
import { bytesAt, codesOf, step } from '../../probes.js';
import { reportsOf } from '../rules.js';
import { levelsOf, settled, started } from './bench.js';

/** Selects every pin of the bus, in the order of p57 and p63. */
const BUS = `ld (EMCCR0),2bh | ld (P1FC),0ffh | ld (P2CR),0ffh | ld (P2FC),0ffh | ld (P3CR),64h | ld (P3FC),77h
  ld (P4FC),0fh | ld (P4CR),0fh`;
const area0 = (control) => `ld (MSAR0),10h | ld (MAMR0),0fh | ld (B0CS),${control}`;

describe.each(ENGINES)("the TMP91FY42's ports on the %s", (engine) => {
  it('starts with P30 and P31 high, ports 3 and 4 pulled up, and all other pins floating (p10)', () => {
    const { pins } = settled('nop', { engine });
    const names = [...'0123456789A'].flatMap((port) => [...'01234567'].map((bit) => `P${port}${bit}`));
    const present = names.filter((name) => name in pins);
    expect(present).toHaveLength(81);
    const high = present.filter((name) => !pins[name].floating && pins[name].level === 1);
    expect(high).toEqual(present.filter((name) => /^P[34]/.test(name)));
    expect(present.filter((name) => pins[name].floating)).toHaveLength(81 - 12);
  });

  it.each([...'0124678A'])('drives and reads port %s', (port) => {
    const code = `ld (P${port}),5 | ld (P${port}CR),3 | ld a,(P${port}) | and a,0fh | ld (1000h),a`;
    const mcu = settled(code, { engine, pins: { [`P${port}2`]: 0, [`P${port}3`]: 1 } });
    expect([...levelsOf(mcu, `P${port}0`, `P${port}1`), ...bytesAt(mcu, 0x1000, 1)]).toEqual([1, 0, 9]);
  });

  it('switches the pull-ups of ports 3 and 4 with their latches, and reports read-modify-write there', () => {
    const mcu = settled('ld (P3),0f3h | ld (P4),0eh | set 2,(P4)', { engine, pins: { P41: 0 } });
    expect(levelsOf(mcu, 'P32', 'P34', 'P40', 'P42')).toEqual(['z', 1, 'z', 1]);
    expect(codesOf(mcu)).toEqual(['read-modify-write']);
  });

  it.each([
    ['P90', 1],
    ['P93', 2],
    ['P61', 4],
    ['P62', 8],
  ])('makes %s open drain with ODE = %i, which can be read', (pin, ODE) => {
    const mcu = settled(`ld (P6CR),6 | ld (P9CR),9 | or (ODE),${ODE}`, { engine });
    expect(['P90', 'P93', 'P61', 'P62'].filter((name) => mcu.pins[name].floating)).toEqual([pin]);
    expect(codesOf(mcu)).toEqual([]);
  });

  it('drives P96 and P97 only low, and reads their latches', () => {
    const mcu = settled('ld (P9),80h | ld a,(P9) | ld (1000h),a', { engine });
    expect([...levelsOf(mcu, 'P96', 'P97'), ...bytesAt(mcu, 0x1000, 1)]).toEqual([0, 'z', 0x80]);
  });

  it('leaves P96 and P97 to the oscillator while XTEN is 1, also after a snapshot (p78)', () => {
    const mcu = settled('ld (P9),0 | ld (SYSCR0),0e0h', { engine });
    const resumed = new Tmp91fy42({ resume: mcu.save(), engine });
    expect(levelsOf(resumed, 'XT1', 'XT2')).toEqual(['z', 'z']);
    resumed.sfr.SYSCR0.write(0xa0);
    expect(levelsOf(resumed, 'P96', 'P97')).toEqual([0, 0]);
  });

  it('does not enter single boot mode at a reset because the port drove P37 low', () => {
    const mcu = settled('inc 1,(1000h) | ld (P3),7fh | ld (P3CR),80h', { engine });
    mcu.reset();
    mcu.run('200us');
    expect(bytesAt(mcu, 0x1000, 1)).toEqual([2]);
  });

  it.each(['AM0', 'AM1'])('reports a low %s, which leaves the bus 16 bits wide', (pin) => {
    const mcu = started('ld xhl,100000h | ld wa,(xhl)', { engine, pins: { [pin]: 0 } });
    step(mcu);
    expect(step(mcu)).toBe(4);
    expect(reportsOf(mcu)).toEqual([`forbidden-setting: ${pin} is low, but must be tied high`]);
  });
});

describe.each(ENGINES)("the TMP91FY42's bus on the %s", (engine) => {
  function before(setUp, code, options) {
    const mcu = started(`${setUp} | ld xhl,100000h | here: ${code}`, { engine, ...options });
    mcu.runUntilSymbol('here');
    return mcu;
  }

  it.each([
    [5, 3, []],
    [6, 4, []],
    [7, 8, []],
    [4, 2, ['reserved-value']],
  ])('gives wait code %i a time of %i waits (p92)', (code, waits, codes) => {
    for (const setUp of [area0(0x80 + code), `ld (B2CS),${0x80 + code}`, `ld (B2CS),0 | ld (BEXCS),${code}`]) {
      const mcu = before(`${setUp} | ld bc,300`, 'ld a,(xhl) | ld (xhl),xwa | djnz bc,here');
      const fast = before('ld bc,300', 'ld a,(xhl) | ld (xhl),xwa | djnz bc,here');
      expect([step(mcu, 900) - step(fast, 900), codesOf(mcu)]).toEqual([300 * 3 * waits, codes]);
    }
  });

  it('runs code from memory with 8 waits', () => {
    const mcu = before(`${area0(0x87)} | ld xwa,0fc680000h | ld (100000h),xwa`, 'jp (xhl)');
    step(mcu);
    // Each NOP waits for half of a bus cycle of 10 states, and JR for two whole cycles.
    expect(step(mcu, 3000)).toBe(1000 * (5 + 5 + 20));
  });

  it('has RAM up to 0x4FFF and flash from 0xFC0000, with external memory between them (p12)', () => {
    const timeAt = (address) => step(before('ld (B2CS),80h', `ld a,(${address})`));
    expect([timeAt(0x5000) - timeAt(0x4fff), timeAt(0xfbffff) - timeAt(0xfc0000)]).toEqual([2, 2]);
  });

  it('stretches a cycle while P33 is low', () => {
    const mcu = before(area0(0x82), 'ld a,(xhl)');
    mcu.pins.P33.drive(0);
    mcu.pins.P33.release({ after: '1.2us' });
    // The read takes 5 states, and JR another 5.
    expect(step(mcu, 2)).toBe(5 + 10 + 5);
  });

  it('releases the bus while P34 is low, with the pin states of p51 and p296', () => {
    const mcu = settled(BUS, { engine });
    const pins = ['P35', 'P20', 'P30', 'P31', 'P10', 'P32', 'P36', 'P40', 'ALE'];
    const levelsAt = (level) => (mcu.pins.BUSRQ.drive(level), mcu.run('2us'), levelsOf(mcu, ...pins));
    expect(levelsAt(0)).toEqual([0, 'z', 'z', 'z', 'z', 1, 1, 1, 0]);
    expect(mcu.run()).toBe('halted');
    expect(levelsAt(1)).toEqual([1, 1, 1, 1, 'z', 1, 1, 1, 0]);
    expect(codesOf(mcu)).toEqual([]);
  });

  describe('with port 0 as an output', () => {
    const OUTPUT = `${BUS} | ld (P0),1 | ld (P0CR),0ffh`;

    it.each(['ld a,(xhl)', 'ld (xhl),a'])('makes its pins inputs after %s (p53)', (access) => {
      const mcu = before(OUTPUT, `ld a,(1000h) | nop | ${access} | ld (P0CR),1`);
      const levelsAfter = (instructions) => (step(mcu, instructions), levelsOf(mcu, 'P00', 'AD7'));
      expect([2, 1, 1].map(levelsAfter)).toEqual([
        [1, 0],
        ['z', 'z'],
        [1, 'z'],
      ]);
    });

    it('does so in hot code and after a snapshot, but not for a read by the host', () => {
      const mcu = before(`${OUTPUT} | ld bc,2000`, 'djnz bc,here | ld a,(xhl)');
      mcu.readMemory(0x100000, 1);
      mcu.run('500us');
      for (const each of [new Tmp91fy42({ resume: mcu.save(), engine }), mcu]) {
        expect(levelsOf(each, 'P00')).toEqual([1]);
        each.run('1ms');
        expect(levelsOf(each, 'P00')).toEqual(['z']);
      }
    });
  });

  describe('with a board', () => {
    const board = { memory: { sram: { kind: 'ram', size: '256KB', chipSelect: 'CS0' } } };

    it('reaches a memory once port 4 puts out its chip select', () => {
      const read = 'ld a,(100000h) | ld (xix+),a';
      const code = `${area0(0x83)} | ld xix,1000h | ${read} | ${BUS} | ld (100000h),5ah | ${read}`;
      const mcu = settled(code, { engine, board });
      expect([bytesAt(mcu, 0x1000, 2), codesOf(mcu)]).toEqual([[0xff, 0x5a], ['unmapped-access']]);
    });

    it('takes A17 from the latch of P21, and A1 from the bus', () => {
      const code = `${BUS} | ${area0(0x83)} | ld (P2FC),0fdh
        ld (P2),0 | ld xwa,04030201h | ld (100000h),xwa | ld (P2),2 | ld xwa,08070605h | ld (100000h),xwa
        ld (P2),0 | ld xwa,(100000h) | ld (1000h),xwa | ld (P2),2 | ld xwa,(100000h) | ld (1004h),xwa`;
      const mcu = settled(code, { engine, board });
      expect([bytesAt(mcu, 0x1000, 8), codesOf(mcu)]).toEqual([[1, 2, 3, 4, 5, 6, 7, 8], []]);
    });
  });
});
