import { describe, expect, it } from 'vitest';
import { bytesAt, codesOf } from '../../probes.js';
import { around, bench, CHANNELS, record, RXE } from './bench.js';

const [IOC, SCLKS] = [1, 2];
/** phiT0 divided by 4, so each half of a bit takes 8 states. */
const GENERATOR = ' ld (BR#CR),4';
const HALF = 8;
/** Which of the channel's pins are outputs: TXD with SCLK, and TXD with STS. */
const [MASTER, SLAVE] = [0x5, 0x9];
/** SCnMOD1. */
const [FULL_DUPLEX, WITH_STS] = [0xc1, 0x80];

const bitsOf = (byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1);

/** A shift register at the far end, which puts out these bytes and collects TXD. */
function attachPeer({ SCLK, TXD, RXD }, bytes = [], sampling = 1) {
  const [outgoing, collected] = [bytes.flatMap(bitsOf), []];
  SCLK.watch((level) => (level === sampling ? collected.push(TXD.level) : RXD.drive(outgoing.shift() ?? 1)));
  return collected;
}

describe.each(CHANNELS)('I/O interface $n ($engine)', (channel) => {
  describe('with SCLK as an output', () => {
    const master = (code, options = {}) => bench(channel, `${GENERATOR}\n${code}`, { outputs: MASTER, ...options });

    it.each([
      [0, 1],
      [SCLKS, 0],
    ])('with SCnCR = %i sends 8 clocks, with the bits steady at the edges to %i', (control, sampling) => {
      const parts = master(` ld (SC#CR),${control}\ngo: ld (SC#BUF),35h\n`);
      const { mcu, SCLK, TXD, terminal } = parts;
      const [collected, clock, data] = [attachPeer(parts, [], sampling), record(mcu, SCLK), record(mcu, TXD)];
      mcu.run();
      const [[start]] = clock;
      expect(clock).toEqual(Array.from({ length: 16 }, (_, edge) => [start + edge * HALF, 1 ^ sampling ^ (edge % 2)]));
      expect(data.map(([state]) => (state - start) / (2 * HALF))).toEqual([1, 2, 3, 4, 6]);
      expect([collected, terminal.output, mcu.diagnostics]).toEqual([bitsOf(0x35), '5', []]);
    });

    it('raises INTTX as bit 7 ends, half a bit after the last edge, with nobody watching', () => {
      const [watched, alone] = [0, 1].map(() => master('go: ld (SC#BUF),35h\n'));
      const clock = record(watched.mcu, watched.SCLK);
      watched.mcu.run();
      expect(around(alone.mcu, clock[15][0] + HALF, alone.sent)).toEqual([false, true]);
    });

    it('in full duplex raises INTRX with the last edge, and starts no byte before INTTX', () => {
      const code = ` ld (SC#MOD0),${RXE}\ngo: ld (SC#BUF),35h\n`;
      const { mcu, SCLK, BUF, terminal, received, sent, wait } = master(code, { standby: FULL_DUPLEX });
      const clock = record(mcu, SCLK);
      wait(4 * HALF);
      const lastEdge = clock[0][0] + 15 * HALF;
      expect([around(mcu, lastEdge, received), sent()]).toEqual([[false, true], false]);
      BUF.readByte();
      BUF.write(0x36);
      mcu.restore(mcu.save());
      expect(around(mcu, lastEdge + HALF, sent)).toEqual([false, true]);
      mcu.run();
      expect([clock[16][0] - lastEdge, terminal.output, mcu.diagnostics]).toEqual([2 * HALF, '56', []]);
    });

    it('at 14.7456 MHz with phiT32 and N = 3 gives 9600 bps (manual p140)', () => {
      const { mcu, SCLK } = master(' ld (BR#CR),33h\ngo: ld (SC#BUF),0\n', { clock: '14.7456MHz' });
      const times = [];
      SCLK.watch((level) => level && times.push(mcu.cycles));
      mcu.run();
      expect(times.slice(1).map((time, index) => 14_745_600 / (time - times[index]))).toEqual(Array(7).fill(9600));
    });

    it('receives a byte when RXE is set, and another after each read of the buffer', () => {
      const parts = master(`go: ld (SC#MOD0),${RXE}\n`);
      const { mcu, SCLK, BUF, received, sent, wait } = parts;
      const clock = record(mcu, SCLK);
      attachPeer(parts, [0x35, 0xc2]);
      wait(4 * HALF);
      expect(around(mcu, clock[0][0] + 15 * HALF, received)).toEqual([false, true]);
      mcu.run('1ms');
      expect([clock.length, BUF.readByte()]).toEqual([16, 0x35]);
      mcu.run('1ms');
      expect([clock.length, BUF.peek(), sent()]).toEqual([32, 0xc2, false]);
    });

    it('stops receiving if RXE is cleared before the last read', () => {
      const { mcu, SCLK, BUF, MOD0 } = master(`go: ld (SC#MOD0),${RXE}\n`);
      const clock = record(mcu, SCLK);
      mcu.run();
      MOD0.write(0);
      BUF.readByte();
      mcu.run('1ms');
      expect(clock).toHaveLength(16);
    });

    it("receives the terminal's bytes in place of the pin", () => {
      const { mcu, terminal, BUF } = master(`go: ld (SC#MOD0),${RXE}\n`);
      terminal.send([0x35, 0xc2]);
      expect([1, 2, 3].map(() => (mcu.run(), BUF.readByte()))).toEqual([0x35, 0xc2, 0xff]);
    });

    it('in full duplex sends and receives together, once for each write (manual p140)', () => {
      const code = `
        ld      (INTES#),10h
        ld      (SC#MOD0),${RXE}
        ld      xde,1000h
        ei      0
go:     ld      (SC#BUF),3
sleep:  halt
        jr      sleep
done:   ld      a,(SC#BUF)
        ld      (xde+),a
        cp      a,0
        jr      z,last
        ld      (SC#BUF),a
last:   reti\n`;
      const parts = master(code, { standby: FULL_DUPLEX, vectors: { [0x88 + 8 * channel.n]: 'done' } });
      const collected = attachPeer(parts, [0x35, 0xc2, 0x00]);
      parts.mcu.run();
      expect(collected).toEqual([0x03, 0x35, 0xc2].flatMap(bitsOf));
      expect([bytesAt(parts.mcu, 0x1000, 2), parts.errors(), parts.mcu.diagnostics]).toEqual([[0x35, 0xc2], [], []]);
    });

    it.each([
      ['N = 1', 0x01],
      ['a fraction', 0x44],
    ])('reports %s, which is for a UART only', (_, control) => {
      const { mcu } = master(` ld (BR#ADD),8\n ld (BR#CR),${control}\n ld (SC#BUF),0`);
      expect(codesOf(mcu)).toEqual(['reserved-value']);
    });
  });

  describe('with SCLK as an input', () => {
    const slave = (control, code, options = {}) =>
      bench(channel, ` ld (SC#CR),0\n ld (SC#CR),${IOC | control}\n${code}`, { outputs: SLAVE, ...options });

    /** Gives the clocks for these bits, and returns what TXD showed. */
    const exchange = ({ SCLK, TXD, RXD }, bits, sampling = 1) =>
      bits.map((bit) => {
        SCLK.drive(1 - sampling);
        RXD.drive(bit);
        const level = TXD.level;
        SCLK.drive(sampling);
        return level;
      });

    describe.each([
      [0, 1],
      [SCLKS, 0],
    ])('and SCLKS = %i', (control, sampling) => {
      const pins = { [`P8${4 * channel.n + 2}`]: sampling };

      it('sends on the clock from outside, and raises INTTX with the eighth', () => {
        const parts = slave(control, ' ld (SC#BUF),0b4h', { pins });
        expect(parts.mcu.run()).toBe('halted');
        expect([exchange(parts, Array(7).fill(0), sampling), parts.sent()]).toEqual([[0, 0, 1, 0, 1, 1, 0], false]);
        expect([exchange(parts, [0], sampling), parts.sent()]).toEqual([[1], true]);
      });

      it('keeps bit 7 on TXD until the next shifting edge, though the next byte has been written', () => {
        const parts = slave(control, ' ld (SC#BUF),80h', { pins });
        const { TXD, SCLK, BUF } = parts;
        expect(TXD.level).toBe(1);
        exchange(parts, Array(8).fill(0), sampling);
        BUF.write(0x80);
        parts.wait(100);
        expect(TXD.level).toBe(1);
        SCLK.drive(1 - sampling);
        expect(TXD.level).toBe(0);
      });

      it('receives on it, and raises INTRX with the eighth', () => {
        const parts = slave(control, ` ld (SC#MOD0),${RXE}`, { pins });
        exchange(parts, bitsOf(0x35).slice(0, 7), sampling);
        expect(parts.received()).toBe(false);
        exchange(parts, [0], sampling);
        expect([parts.received(), parts.BUF.readByte()]).toEqual([true, 0x35]);
      });

      it('takes a clock that rests at the other level', () => {
        const resting = { [`P8${4 * channel.n + 2}`]: 1 - sampling };
        const parts = slave(control, ` ld (SC#MOD0),${RXE}\n ld (SC#BUF),0b4h`, { pins: resting });
        expect([exchange(parts, bitsOf(0x35), sampling), parts.BUF.readByte()]).toEqual([bitsOf(0xb4), 0x35]);
      });
    });

    it('ignores clocks until the buffer has been read', () => {
      const parts = slave(0, ` ld (SC#MOD0),${RXE}`);
      exchange(parts, [0x11, 0x22].flatMap(bitsOf));
      expect([parts.errors(), parts.BUF.readByte()]).toEqual([[], 0x11]);
      exchange(parts, bitsOf(0x33));
      expect(parts.BUF.readByte()).toBe(0x33);
    });

    it('in full duplex sends and receives together', () => {
      const parts = slave(0, ` ld (SC#MOD0),${RXE}\n ld (SC#BUF),0b4h`, { standby: FULL_DUPLEX });
      expect([exchange(parts, bitsOf(0x35)), parts.sent(), parts.BUF.readByte()]).toEqual([bitsOf(0xb4), true, 0x35]);
    });

    it('holds STS low between bytes, and high from the first falling edge until the eighth bit', () => {
      const parts = slave(0, ` ld (SC#MOD0),${RXE}`, { standby: WITH_STS });
      const { SCLK, STS } = parts;
      const levels = [STS.level];
      for (let edge = 0; edge < 16; edge++) levels.push((SCLK.drive(edge % 2), STS.level));
      expect(levels.join('')).toBe(`0${'1'.repeat(15)}0`);
    });

    it.each([0x01, 0x00])('keeps STSEN at %i when SET changes another bit of SCnMOD1', (standby) => {
      const { mcu, MOD1, STS } = slave(0, ' set 7,(SC#MOD1)', { standby });
      expect([MOD1.readByte(), STS.level, mcu.diagnostics]).toEqual([0x80 | standby, standby, []]);
    });

    it('holds STS high while STSEN is 1, or SCLK is an output', () => {
      expect(slave(0, '').STS.level).toBe(1);
      expect(slave(0, ' ld (SC#CR),0', { standby: WITH_STS }).STS.level).toBe(1);
    });
  });
});
