import { describe, expect, it } from 'vitest';
import { addressOf, codesOf, runToState } from '../../probes.js';
import { around, bench, BIT, CHANNELS, CTSE, edgesOf, EVEN, fromFirst, ODD, record, sender } from './bench.js';
import { TB8, UART7, UART8, UART9 } from './bench.js';

describe.each(CHANNELS)('UART transmitter $n ($engine)', (channel) => {
  const sending = (mode, control, byte) =>
    bench(channel, ` ld (SC#MOD0),${mode}\n ld (SC#CR),${control}\ngo: ld (SC#BUF),${byte}\n`);

  describe.each([
    ['7 bits', UART7, 0, 0xb5, '0 1010110 1', 0x35],
    ['7 bits and even parity', UART7, EVEN, 0xb5, '0 1010110 0 1', 0x35],
    ['7 bits and odd parity', UART7, ODD, 0x35, '0 1010110 1 1', 0x35],
    ['8 bits', UART8 | TB8, 0, 0x35, '0 10101100 1', 0x35],
    ['8 bits and even parity', UART8, EVEN, 0xb5, '0 10101101 1 1', 0xb5],
    ['8 bits and odd parity', UART8 | TB8, ODD, 0xb5, '0 10101101 0 1', 0xb5],
    ['9 bits, the last a 0', UART9, 0, 0xb5, '0 10101101 0 1', 0xb5],
    ['9 bits, the last a 1', UART9 | TB8, 0, 0x35, '0 10101100 1 1', 0x35],
    ['9 bits, which take no parity', UART9, EVEN, 0xb5, '0 10101101 0 1', 0xb5],
  ])('with %s', (_, mode, control, byte, frame, heard) => {
    function watched() {
      const { mcu, TXD } = sending(mode, control, byte);
      const edges = record(mcu, TXD);
      mcu.run();
      expect(codesOf(mcu)).toEqual(mode === UART9 && control === EVEN ? ['forbidden-setting'] : []);
      return edges;
    }

    it(`puts ${frame} on TXD`, () => {
      expect(fromFirst(watched())).toEqual(edgesOf(frame));
    });

    it('raises INTTX and gives the terminal its byte as the stop bit begins, with nobody watching', () => {
      const stopBit = watched()[0][0] + (frame.replaceAll(' ', '').length - 1) * BIT;
      const { mcu, sent, terminal } = sending(mode, control, byte);
      expect(around(mcu, stopBit, () => [sent(), ...terminal.outputBytes])).toEqual([[false], [true, heard]]);
    });
  });

  it('starts at the next tick of a bit clock that runs freely', () => {
    const { mcu, TXD, BUF, wait } = bench(channel, ` ld (SC#MOD0),${UART8}`);
    const edges = record(mcu, TXD);
    BUF.write(0xff);
    wait(20 * BIT);
    const [[tick]] = edges;
    for (const [written, started] of [
      [40 * BIT - 1, 40 * BIT],
      [60 * BIT, 61 * BIT],
    ]) {
      runToState(mcu, tick + written);
      BUF.write(0xff);
      wait(12 * BIT);
      expect(edges.at(-2)).toEqual([tick + started, 0]);
    }
  });

  it('leaves no gap between frames if the next byte is written during the stop bit', () => {
    const code = ` ld (BR#CR),2\n ld (SC#MOD0),9\n ld xhl,text\ngo:${sender(2)}\n halt\ntext: db 0fh,55h\n`;
    const { mcu, TXD } = bench(channel, code);
    const edges = record(mcu, TXD);
    mcu.run();
    expect([fromFirst(edges), mcu.diagnostics]).toEqual([edgesOf('0 11110000 1 0 10101010 1', 4 * BIT), []]);
  });

  it('shows the right level on a pin that is only read now and then', () => {
    const { mcu, TXD, wait } = sending(UART8, 0, 0x35);
    while (TXD.level === 1) wait(1);
    const levels = Array.from({ length: 10 }, (_, bit) => (wait(bit === 0 ? 1 : BIT), TXD.level));
    expect([levels.join(''), mcu.cpu.halted]).toEqual(['0101011001', true]);
  });

  it('leaves the parity bit in TB8', () => {
    const { mcu, MOD0 } = sending(UART8, EVEN, 0x01);
    mcu.run();
    expect(MOD0.read().TB8).toBe(true);
  });

  it('keeps a halted run going until the stop bit has ended', () => {
    const { mcu, TXD } = sending(UART8, 0, 0);
    const edges = record(mcu, TXD);
    expect([mcu.run(), mcu.states - edges[0][0]]).toEqual(['halted', 10 * BIT]);
  });

  it('takes the bits that have not begun from a byte written too early, and reports it', () => {
    const { mcu, TXD, BUF, wait, terminal } = sending(UART8, 0, 0x00);
    const edges = record(mcu, TXD);
    wait(2 * BIT);
    runToState(mcu, edges[0][0] + 4 * BIT + 1);
    BUF.write(0xff);
    mcu.run();
    expect(fromFirst(edges)).toEqual(edgesOf('0 00001111 1'));
    expect([[...terminal.outputBytes], codesOf(mcu)]).toEqual([[0xf0], ['serial-overwrite']]);
  });

  describe('between a write and the start bit', () => {
    function justWritten() {
      const serial = bench(channel, ` ld (SC#MOD0),${UART8}`);
      serial.BUF.write(0x80);
      return { ...serial, edges: record(serial.mcu, serial.TXD) };
    }

    it('takes the whole of a second byte, and reports it', () => {
      const { mcu, BUF, edges } = justWritten();
      BUF.write(0x35);
      mcu.run();
      expect([fromFirst(edges), codesOf(mcu)]).toEqual([edgesOf('0 10101100 1'), ['serial-overwrite']]);
    });

    it('takes a new length', () => {
      const { mcu, MOD0, edges } = justWritten();
      MOD0.write(UART9);
      mcu.run();
      expect(fromFirst(edges)).toEqual(edgesOf('0 000000010 1'));
    });

    it('begins to wait for CTS', () => {
      const { mcu, CTS, MOD0, edges } = justWritten();
      CTS.drive(1);
      MOD0.write(UART8 | CTSE);
      expect([mcu.run(), edges]).toEqual(['halted', []]);
    });
  });

  it('shows each bit to a hot loop that reads its port', () => {
    const sample = `ld a,(P8)\n and a,${1 << (4 * channel.n)}\n jr z,low\n inc 1,hl\n jr next\nlow: inc 1,de\n jr next`;
    const code = ` ld (BR#CR),28h\n ld (SC#MOD0),9\n ld de,0\n ld bc,4000\ngo: ld (SC#BUF),0fh\nagain: ${sample}
      next: djnz bc,again\n`;
    const lows = [channel.engine, 'interpreter'].map((engine) => {
      const { mcu } = bench({ ...channel, engine }, code);
      mcu.run();
      return mcu.cpu.get('DE');
    });
    expect(lows[0]).toBe(lows[1]);
    expect(lows[0]).toBeGreaterThan(100);
  });

  it('reaches the terminal but not the pin when TXD is not routed, and reports it', () => {
    const { mcu, TXD, terminal } = bench(channel, ` ld (SC#MOD0),${UART8}\ngo: ld (SC#BUF),'A'\n`, { outputs: 0 });
    const edges = record(mcu, TXD);
    mcu.run();
    const message = expect.stringMatching(new RegExp(`SC${channel.n}BUF.*TXD${channel.n}`));
    expect([terminal.output, edges]).toEqual(['A', []]);
    expect(mcu.diagnostics).toEqual([{ code: 'unrouted-pin', message, pc: addressOf(mcu, 'go'), count: 1 }]);
  });

  it('stands still in the middle of a frame while a HALT stops the channel', () => {
    const code = ` ld (SC#MOD0),${UART8}\ngo: ld (SC#BUF),0\n${' nop\n'.repeat(20)} halt\nnmi: ld (SC#MOD1),81h\n`;
    const { mcu, wait, sent, TXD } = bench(channel, code, { standby: 0x01, vectors: { 0x20: 'nmi' } });
    const edges = record(mcu, TXD);
    expect(mcu.run()).toBe('halted');
    wait(1000);
    mcu.pins.NMI.drive(0);
    expect(around(mcu, edges[0][0] + 1000 + 9 * BIT, sent)).toEqual([false, true]);
  });

  it('is cut off by a reset', () => {
    const { mcu, wait, terminal, sent } = sending(UART8, 0, 0);
    wait(5 * BIT);
    mcu.pins.RESET.drive(0);
    mcu.run('1ms');
    expect([terminal.output, sent()]).toEqual(['', false]);
  });

  describe('CTS', () => {
    it('is ignored without CTSE', () => {
      const { mcu, CTS, terminal } = sending(UART8, 0, 65);
      CTS.drive(1);
      mcu.run();
      expect(terminal.output).toBe('A');
    });

    it('while high lets the frame finish with its INTTX, and holds the next until the bit clock after it falls', () => {
      const { mcu, CTS, TXD, BUF, wait, sent, terminal } = sending(UART8 | CTSE, 0, 65);
      const edges = record(mcu, TXD);
      CTS.drive(0);
      wait(3 * BIT);
      CTS.drive(1);
      const [[start]] = edges;
      expect(around(mcu, start + 9 * BIT, sent)).toEqual([false, true]);
      BUF.write(66);
      expect([mcu.run(), terminal.output]).toEqual(['halted', 'A']);

      runToState(mcu, start + 50 * BIT + 3);
      CTS.drive(0);
      expect(around(mcu, start + 51 * BIT, () => TXD.level)).toEqual([1, 0]);
      mcu.run();
      expect([terminal.output, mcu.diagnostics]).toEqual(['AB', []]);
    });

    it('holds a frame if it rises again before the bit clock ticks', () => {
      const { mcu, CTS, wait, terminal } = sending(UART8 | CTSE, 0, 65);
      wait(3 * BIT);
      CTS.drive(0);
      CTS.drive(1);
      mcu.run('1ms');
      expect(terminal.output).toBe('');
    });

    it('lets a held frame go when CTSE is cleared', () => {
      const { mcu, MOD0, terminal } = sending(UART8 | CTSE, 0, 65);
      mcu.run('1ms');
      expect(terminal.output).toBe('');
      MOD0.write(UART8);
      mcu.run();
      expect(terminal.output).toBe('A');
    });
  });
});
