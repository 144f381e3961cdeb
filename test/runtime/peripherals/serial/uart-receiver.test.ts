import { describe, expect, it } from 'vitest';
import { bytesAt } from '../../probes.js';
import { around, bench, BIT, CHANNELS, EVEN, ODD, play, RXE, UART7, UART8, UART9, WU } from './bench.js';

/** The third of the samples at clocks 7, 8 and 9 of a bit, where the start bit is number 0. */
const middleOf = (bit) => bit * BIT + 9;

describe.each(CHANNELS)('UART receiver $n ($engine)', (channel) => {
  const listening = (mode, control = 0) => bench(channel, ` ld (SC#CR),${control}\n ld (SC#MOD0),${mode | RXE}`);

  function hear(mode, control, levels, statesEach = BIT) {
    const parts = listening(mode, control);
    play(parts.RXD, levels, statesEach);
    parts.mcu.run();
    return parts;
  }

  describe.each([
    ['7 bits', UART7, 0, 0x35, '0 1010110 1', 8, 0x35, false],
    ['7 bits and even parity', UART7, EVEN, 0x34, '0 0010110 1 1', 9, 0xb4, false],
    ['7 bits and odd parity', UART7, ODD, 0x34, '0 0010110 0 1', 9, 0x34, false],
    ['8 bits', UART8, 0, 0xb5, '0 10101101 1', 9, 0xb5, false],
    ['8 bits and even parity', UART8, EVEN, 0xb5, '0 10101101 1 1', 9, 0xb5, true],
    ['8 bits and odd parity', UART8, ODD, 0xb5, '0 10101101 0 1', 9, 0xb5, false],
    ['9 bits, the last a 0', UART9, 0, 0xb5, '0 10101101 0 1', 9, 0xb5, false],
    ['9 bits, the last a 1', UART9, 0, 0x135, '0 10101100 1 1', 9, 0x35, true],
  ])('with %s', (_, mode, control, value, frame, interruptBit, buffer, RB8) => {
    it.each(['RXD', 'the terminal'])(
      `takes a frame from %s, with INTRX in the middle of bit ${interruptBit}`,
      (from) => {
        const { mcu, RXD, terminal, received, BUF, CR, errors } = listening(mode, control);
        if (from === 'RXD') play(RXD, frame);
        else terminal.send([value & 0xff], { ninthBit: value > 0xff });
        expect(around(mcu, mcu.states + middleOf(interruptBit), received)).toEqual([false, true]);
        mcu.run();
        expect([errors(), CR.read().RB8, BUF.readByte(), received()]).toEqual([[], RB8, buffer, false]);
      },
    );
  });

  it('hears nothing without RXE, and loses a frame during which RXE was cleared', () => {
    const { mcu, RXD, MOD0, received, wait } = listening(UART8);
    play(RXD, '0 00001111 1');
    wait(3 * BIT);
    MOD0.write(UART8);
    mcu.run();
    play(RXD, '0 00001111 1');
    mcu.run();
    expect(received()).toBe(false);
  });

  it.each([
    // The line is low for the frame, but for these of the 16 clocks of data bit 0.
    ['1111111000111111', 0],
    ['0000000100000000', 0],
    ['0000000001000000', 0],
    ['0000000110000000', 1],
    ['0000000101000000', 1],
    ['0000000011000000', 1],
  ])('takes the majority of samples 7, 8 and 9: %s is a %i', (clocks, bit) => {
    const { BUF } = hear(UART8, 0, `${'0'.repeat(BIT)} ${clocks} ${'0'.repeat(7 * BIT)} 1`, 1);
    expect(BUF.readByte()).toBe(bit);
  });

  it.each([
    [8, false],
    [9, true],
  ])('takes a low pulse of %i clocks as a start bit: %s', (clocks, taken) => {
    expect(hear(UART8, 0, '01', clocks).received()).toBe(taken);
  });

  describe('errors', () => {
    it.each([
      ['7 bits, even', UART7, EVEN, '0 0010110 0 1', 8, 0x34],
      ['7 bits, odd', UART7, ODD, '0 0010110 1 1', 8, 0xb4],
      ['8 bits, even', UART8, EVEN, '0 10101101 0 1', 9, 0xb5],
      ['8 bits, odd', UART8, ODD, '0 10101101 1 1', 9, 0xb5],
    ])('PERR comes in the middle of a wrong parity bit: %s', (_, mode, control, frame, parityBit, buffer) => {
      const { mcu, RXD, errors, BUF } = listening(mode, control);
      play(RXD, frame);
      expect(around(mcu, mcu.states + middleOf(parityBit), errors)).toEqual([[], ['PERR']]);
      mcu.run();
      expect(BUF.readByte()).toBe(buffer);
    });

    it.each([
      ['7 bits', UART7, '0 1010110 0 1', 8],
      ['8 bits', UART8, '0 10101100 0 1', 9],
      ['9 bits, where that is a bit after INTRX', UART9, '0 10101100 1 0 1', 10],
    ])('FERR comes in the middle of a low stop bit: %s', (_, mode, frame, stopBit) => {
      const { mcu, RXD, errors, BUF } = listening(mode);
      play(RXD, frame);
      expect(around(mcu, mcu.states + middleOf(stopBit), errors)).toEqual([[], ['FERR']]);
      expect(BUF.readByte()).toBe(0x35);
    });

    it('a break is one zero byte with FERR', () => {
      const { errors, BUF } = hear(UART8, 0, `${'0'.repeat(40)} 1`);
      expect([errors(), BUF.readByte()]).toEqual([['FERR'], 0]);
    });

    it('OERR comes when a frame ends with the buffer unread; the buffer and RB8 stay', () => {
      const { mcu, RXD, errors, BUF, CR } = listening(UART9);
      play(RXD, '0 10101100 1 1  0 11111111 0 1');
      expect(around(mcu, mcu.states + middleOf(11 + 9), errors)).toEqual([[], ['OERR']]);
      expect([CR.read().RB8, BUF.readByte()]).toEqual([true, 0x35]);
    });

    it('a read just before the next frame ends avoids OERR', () => {
      const { mcu, RXD, errors, BUF, wait } = listening(UART8);
      play(RXD, '0 10101100 1  0 11111111 1');
      wait(middleOf(10 + 9) - 1);
      BUF.readByte();
      mcu.run();
      expect([errors(), BUF.readByte()]).toEqual([[], 0xff]);
    });

    it('taking the interrupt is no read of the buffer', () => {
      const code = ` ld (SC#MOD0),${UART8 | RXE}\n ld (INTES#),1\n ei 0\ngo: halt\n jr go\nignore: inc 1,xix\n ld (INTES#),0\n reti\n`;
      const { mcu, RXD, errors } = bench(channel, code, { vectors: { [0x84 + 8 * channel.n]: 'ignore' } });
      play(RXD, '0 10101100 1  0 11111111 1');
      mcu.run();
      expect([mcu.cpu.get('XIX'), errors()]).toEqual([1, ['OERR']]);
    });

    it('a bit test of SCnCR clears all three, and a write none', () => {
      const code = ` ld (SC#CR),${EVEN}\n ld (SC#MOD0),${UART7 | RXE}\ngo: ld b,100\n djnz b,$\n ld (SC#CR),0\n bit 2,(SC#CR)\n`;
      const { mcu, RXD, CR } = bench(channel, code);
      play(RXD, '0 0000000 1 0 1  0 0000000 0 1');
      mcu.run({ instructions: 102 });
      expect(CR.peek() & 0x1c).toBe(0x1c);
      mcu.run();
      expect(CR.peek() & 0x1c).toBe(0);
    });
  });

  describe('wake-up', () => {
    it.each([
      ['WU ignores a frame whose ninth bit is 0', UART9 | WU, '0 10101100 0 1', false],
      ['WU takes a frame whose ninth bit is 1', UART9 | WU, '0 10101100 1 1', true],
      ['WU means nothing with 8 bits', UART8 | WU, '0 10101100 1', true],
    ])('%s', (_, mode, frame, taken) => {
      expect(hear(mode, 0, frame).received()).toBe(taken);
    });

    it('lets an ignored frame cause no overrun', () => {
      const { errors, BUF } = hear(UART9 | WU, 0, '0 11111111 0 1  0 10101100 1 1  0 11111111 0 1');
      expect([errors(), BUF.readByte()]).toEqual([[], 0x35]);
    });
  });

  it('feeds micro DMA, whose read of the buffer lets the next byte come', () => {
    const code = `
        ld      xwa,SC#BUF
        ldc     dmas0,xwa
        ld      xwa,1000h
        ldc     dmad0,xwa
        ld      wa,3
        ldc     dmac0,wa
        ld      (DMA0V),21h+2*#
        ld      (SC#MOD0),${UART8 | RXE}
        ei      0
go:     bit     3,(INTETC01)
        jr      z,go\n`;
    const { mcu, terminal, errors } = bench(channel, code);
    terminal.send([1, 2, 3]);
    mcu.run();
    expect([bytesAt(mcu, 0x1000, 4), errors()]).toEqual([[1, 2, 3, 0], []]);
  });
});
