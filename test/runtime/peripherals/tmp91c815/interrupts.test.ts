// TMP91C815 data sheet: the interrupts on pp39-53, the AD converter on pp184-193, and the watchdog on pp194-199.
import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { codesOf, isRequested } from '../../probes.js';
import { linesOf } from '../rules.js';

describe.each(ENGINES)("the TMP91C815's interrupts on the %s", (engine) => {
  /** Runs `code`, and then spins. XIX counts the runs of the handler, which is at this vector. */
  function started(code, vector, { handler = 'nop', ...options } = {}) {
    const source = linesOf(`${code} | spin: jr spin | handler: inc 1,xix | ${handler} | reti`);
    const mcu = boot(source, { chip: 'tmp91c815', engine, vectors: { [vector]: 'handler' }, ...options });
    mcu.run('20us');
    return mcu;
  }

  function countAfter(mcu, pin, level) {
    mcu.pins[pin].drive(level);
    mcu.run('20us');
    return mcu.cpu.get('XIX');
  }

  describe.each([
    ['PB3', 0x28, 'ld (INTE0AD),1', 0x04],
    ['PB4', 0x2c, 'ld (INTE12),1', 0x08],
    ['PB5', 0x30, 'ld (INTE12),10h', 0x10],
    ['PB6', 0x34, 'ld (INTE3ALM4),1', 0x20],
  ])('at %s', (pin, vector, enable, falling) => {
    const functionBit = 1 << Number(pin[2]);

    it.each([
      ['the rising edge', functionBit, 0, [1, 1]],
      ['the falling edge', functionBit, falling, [0, 1]],
      ['no edge without the function bit', 0x78 ^ functionBit, 0, [0, 0]],
    ])('takes %s', (_, PBFC, IIMC, counts) => {
      const mcu = started(`ld (PBFC),${PBFC} | ld (IIMC),${IIMC} | ${enable} | ei 0`, vector);
      expect([countAfter(mcu, pin, 1), countAfter(mcu, pin, 0), ...codesOf(mcu)]).toEqual(counts);
    });

    it('ends STOP while masked', () => {
      const mcu = started(`ld (PBFC),${functionBit} | ld (SYSCR2),15h | halt | inc 1,xix`, vector);
      expect([mcu.cpu.get('XIX'), countAfter(mcu, pin, 1)]).toEqual([0, 1]);
    });
  });

  it.each([0x02, 0x06])('requests INT0 while its pin is high, with IIMC = %i', (IIMC) => {
    const mcu = started(`ld (PBFC),8 | ld (IIMC),${IIMC}`, 0x28);
    const flags = [0, 1, 0].map((level) => (countAfter(mcu, 'INT0', level), isRequested(mcu, 'INT0')));
    expect(flags).toEqual([false, true, false]);
  });

  it('leaves level mode by the sequence of p53, with no interrupt and no diagnostic', () => {
    const levelMode = 'ld (PBFC),8 | ld (IIMC),2 | ld (INTE0AD),1';
    const mcu = started(`${levelMode} | di | ld (IIMC),0 | ld (INTCLR),0ah | ei 0`, 0x28, { pins: { INT0: 1 } });
    expect([mcu.cpu.get('XIX'), codesOf(mcu)]).toEqual([0, []]);
  });

  it('starts micro DMA at a key, and requests INTTC0 at the end', () => {
    const channel = 'ld xwa,19h | ldc dmas0,xwa | ld xwa,1000h | ldc dmad0,xwa | ld wa,1 | ldc dmac0,wa';
    const start = 'ld a,0 | ldc dmam0,a | ld (DMA0V),1ch | ld (INTETC01),1 | ld (P9FC),0ffh | ei 0';
    const mcu = started(`${channel} | ${start}`, 0x88);
    expect([countAfter(mcu, 'KI4', 0), mcu.readMemory(0x1000, 1)[0], codesOf(mcu)]).toEqual([1, 0xef, []]);
  });

  it('converts P85 in 10.5 us from a falling edge at P83, and requests INTAD', () => {
    const mcu = started('ld (INTE0AD),40h | ld (ADMOD1),8dh', 0x6c, { pins: { P83: 1 } });
    mcu.analog.VREFH.set(3);
    mcu.analog.AN5.set(0.75);
    mcu.pins.P83.drive(0);
    const flags = ['9.5us', '2us'].map((time) => (mcu.run(time), isRequested(mcu, 'INTAD')));
    expect([flags, mcu.sfr.ADREG15H.peek(), codesOf(mcu)]).toEqual([[false, true], 0x40, []]);
  });

  it('requests INTWD after 4.096 ms', () => {
    const mcu = started('ld (WDCR),4eh | ld (WDMOD),80h', 0x24);
    expect(['4070us', '20us'].map((time) => (mcu.run(time), mcu.cpu.get('XIX')))).toEqual([0, 1]);
  });
});
