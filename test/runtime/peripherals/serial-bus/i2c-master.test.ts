import { describe, expect, it } from 'vitest';
import { bytesAt, codesOf, isRequested } from '../../probes.js';
import { bench, edgesOf, gapsOf, i2c, logOf, receive, RELEASE, send, SETUPS, start, STOP } from './bench.js';
import { attachSlave, monitor } from './devices.js';

/** Sets an EEPROM's address, and reads three bytes after a repeated start. */
const RANDOM_READ = `${i2c()} | ${start(0xa0)} | ${send(0x12)} | ${RELEASE} | ${start(0xa1)} | ${receive(3)} | ${STOP}`;

describe.each(SETUPS)('the I2C master of the $chip ($engine)', (setup) => {
  it('shows PIN and SWRMON as 1 after a reset', () => {
    const { sfr } = bench(setup, 'nop');
    expect([sfr.SBI0SR.readByte(), sfr.SBI0CR1.readByte()]).toEqual([0x10, 0x01]);
  });

  it('is not acknowledged on an empty bus, and keeps TRX', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa1)} | ${STOP} | halt`);
    const traffic = monitor(mcu);
    expect(mcu.run()).toBe('halted');
    expect([traffic(), logOf(mcu), codesOf(mcu)]).toEqual(['S a1- P', [0xe1], []]);
    expect([mcu.pins.SDA.level, mcu.pins.SCL.level, mcu.sfr.SBI0SR.readByte()]).toEqual([1, 1, 0x10]);
  });

  it('writes, restarts and reads', () => {
    const mcu = bench(setup, RANDOM_READ);
    const traffic = monitor(mcu);
    attachSlave(mcu, 0x50, { replies: [0x81, 0x00, 0x7e] });
    mcu.run('2ms');
    expect(traffic()).toBe('S a0+ 12+ S a1+ 81+ 00+ 7e- P');
    expect([logOf(mcu), codesOf(mcu)]).toEqual([[0xe0, 0xe0, 0xa0, 0x81, 0x00, 0x7e], []]);
  });

  it.each([
    [0, 16, 400],
    [1, 32, 222],
    [2, 64, 118],
    [3, 128, 60.6],
    [4, 256, 30.8],
    [5, 512, 15.5],
    [6, 1024, 7.78],
  ])('with SCK = %i keeps SCL low for %i clocks, and runs at %f kHz', (sck, low, kilohertz) => {
    const mcu = bench(setup, `${i2c({ sck })} | ${start(0xa0)}`);
    const edges = edgesOf(mcu, 'SCL');
    mcu.run('1.5ms');
    const gaps = gapsOf(edges.slice(-19));
    expect(gaps).toEqual(
      Array(9)
        .fill([low, low + 8])
        .flat(),
    );
    expect(Number((16000 / (gaps[0] + gaps[1])).toPrecision(3))).toBe(kilohertz);
  });

  it('follows the clock gear', () => {
    const mcu = bench(setup, `ld (SYSCR1),1 | ${i2c({ sck: 0 })} | ${start(0xa0)}`);
    const edges = edgesOf(mcu, 'SCL');
    mcu.run('200us');
    expect(gapsOf(edges).slice(-2)).toEqual([32, 48]);
  });

  it('requests INTSBI at the ninth falling edge, and releases SCL one low time after PIN is set', () => {
    const mcu = bench(setup, `${i2c()} | ld (SBI0DBR),0a0h | ld (SBI0CR2),0f8h`);
    mcu.runUntilSymbol('end_');
    for (let pulse = 0; pulse < 9; pulse++) for (const level of [0, 1]) mcu.runUntilPin('SCL', level);
    expect([isRequested(mcu, 'INTSBI'), mcu.sfr.SBI0SR.read().PIN]).toEqual([false, true]);
    mcu.runUntilPin('SCL', 0);
    expect([isRequested(mcu, 'INTSBI'), mcu.sfr.SBI0SR.read().PIN]).toEqual([true, false]);

    mcu.sfr.SBI0CR2.write(0xe8);
    mcu.run('1ms');
    expect(mcu.pins.SCL.level).toBe(0);
    const [edges, released] = [edgesOf(mcu, 'SCL'), mcu.cycles];
    mcu.sfr.SBI0DBR.write(0x55);
    mcu.run('10us');
    expect(edges).toEqual([released + 128]);
  });

  it.each([
    [0x13, 9],
    [0x03, 8],
    [0x33, 2],
    [0x23, 1],
    [0xf3, 8],
    [0xe3, 7],
  ])('with SBI0CR1 = %i gives a word %i pulses, but an address always 9', (control, pulses) => {
    const mcu = bench(setup, `${i2c()} | ld (SBI0CR1),0b3h | ${start(0xa0)}`);
    const traffic = monitor(mcu);
    mcu.run('200us');
    expect(traffic()).toBe('S a0-');
    const bits = [];
    mcu.pins.SCL.watch((level) => level && bits.push(mcu.pins.SDA.level));
    mcu.sfr.SBI0CR1.write(control);
    mcu.sfr.SBI0DBR.write(0x4d);
    mcu.run('200us');
    const data = [0, 1, 0, 0, 1, 1, 0, 1].slice(0, control >> 5 || 8);
    expect(bits).toEqual(control & 0x10 ? [...data, 1] : data);
    expect(bits).toHaveLength(pulses);
  });

  it('receives a short word into the low bits', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa1)} | ld (SBI0CR1),63h | ld a,(SBI0DBR) | call wait | call data`);
    attachSlave(mcu, 0x50, { replies: [0b101_00000] });
    mcu.run('400us');
    expect(logOf(mcu)).toEqual([0xa0, 0b101]);
  });

  it('takes no direction bit from the first word of the free data format', () => {
    const mcu = bench(setup, `${i2c({ als: 1 })} | ${start(0xa1)}`);
    attachSlave(mcu, 0x50, { replies: [0xff] });
    mcu.run('400us');
    expect(logOf(mcu)).toEqual([0xe0]);
  });

  it('waits while a slave stretches the clock, and then gives the whole high time', () => {
    const mcu = bench(setup, RANDOM_READ);
    const [traffic, edges] = [monitor(mcu), edgesOf(mcu, 'SCL')];
    attachSlave(mcu, 0x50, { replies: [1, 2, 3], stretch: '100us' });
    mcu.run('3ms');
    expect([traffic(), codesOf(mcu)]).toEqual(['S a0+ 12+ S a1+ 01+ 02+ 03- P', []]);
    const gaps = gapsOf(edges);
    expect(gaps[gaps.indexOf(1600) + 1]).toBe(136);
  });

  it('restarts after a NACK, when LRB cannot show that a slave stretches the clock', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa0)} | ${RELEASE} | ${start(0xa2)} | ${STOP}`);
    const traffic = monitor(mcu);
    mcu.runUntilSymbol('status');
    mcu.pins.SCL.drive(0);
    mcu.pins.SCL.release({ after: '100us' });
    mcu.run('500us');
    expect([traffic(), codesOf(mcu)]).toEqual(['S a0- S a2- P', []]);
  });

  it('starts its low time when another master ends the high time early', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa0)}`);
    mcu.runUntilSymbol('wait');
    for (const level of [0, 1]) mcu.runUntilPin('SCL', level);
    const edges = edgesOf(mcu, 'SCL');
    mcu.pins.SCL.drive(0, { after: '2us' });
    mcu.pins.SCL.release({ after: '3us' });
    mcu.run('20us');
    expect(gapsOf(edges)).toEqual([128, 136]);
  });

  it('clears BB when it releases SCL for a stop, although a slave delays the stop condition', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa0)} | ${STOP} | poll: ld a,(PORT) | jr poll`);
    const traffic = monitor(mcu);
    attachSlave(mcu, 0x50, { stretch: '200us' });
    const view = () => [traffic(), mcu.sfr.SBI0SR.readByte() >> 5, mcu.cpu.get('A') & 6];
    mcu.run('300us');
    expect(view()).toEqual(['S a0+', 0b110, 0]);
    mcu.run('200us');
    expect(view()).toEqual(['S a0+ P', 0b000, 6]);
  });

  it('completes a stop condition before a start that follows BB at once', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa0)} | ${STOP} | ${start(0xa2)} | ${STOP}`);
    const traffic = monitor(mcu);
    mcu.run('1ms');
    expect([traffic(), codesOf(mcu)]).toEqual(['S a0- P S a2- P', []]);
  });

  it('loses arbitration at the rising edge of a bit that it sends as 1 and reads as 0', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0x20)}`);
    mcu.runUntilSymbol('wait');
    mcu.pins.SDA.drive(0);
    for (const level of [0, 1, 0, 1, 0]) mcu.runUntilPin('SCL', level);
    expect(mcu.sfr.SBI0SR.readByte()).toBe(0xf0);
    mcu.run('500us');
    expect([mcu.sfr.SBI0SR.readByte(), mcu.pins.SCL.level]).toEqual([0x38, 1]);
    mcu.sfr.SBI0DBR.readByte();
    expect(mcu.sfr.SBI0SR.readByte()).toBe(0x30);
  });

  it('releases the bus at a software reset, and keeps its mode', () => {
    const mcu = bench(setup, `${i2c()} | ${start(0xa0)} | ld (SBI0CR2),0ah | ld (SBI0CR2),9 | call status`);
    mcu.run('300us');
    expect([logOf(mcu), mcu.pins.SCL.level, mcu.sfr.SBI0CR1.readByte()]).toEqual([[0xe1, 0x10], 1, 0x01]);
    mcu.pins.SDA.drive(0);
    expect([mcu.sfr.SBI0SR.read().BB, codesOf(mcu)]).toEqual([true, []]);
  });

  it.each([
    [0x40, 'S a0-', 1],
    [0x00, 'S', 0],
  ])('with SBI0BR0 = %i sends "%s" in IDLE2', (idle, expected, interrupts) => {
    const code = `${i2c()} | ld (SBI0BR0),${idle} | ld (LEVELS),4 | ei 0 | ld (SBI0DBR),0a0h | ld (SBI0CR2),0f8h | halt | halt`;
    const mcu = bench(setup, code, { handler: 'call status | reti' });
    const traffic = monitor(mcu);
    expect(mcu.run()).toBe('halted');
    expect([traffic(), logOf(mcu).length]).toEqual([expected, interrupts]);
  });

  it('is fed by micro DMA', () => {
    const dma = `ld xwa,text | ldc dmas0,xwa | ld xwa,SBI0DBR | ldc dmad0,xwa | ld wa,3 | ldc dmac0,wa | ld a,8 | ldc dmam0,a`;
    const code = `${i2c()} | ${dma} | ld (DMA0V),VECTOR | ld (LEVELS),4 | ei 0 | ld (SBI0DBR),0a0h | ld (SBI0CR2),0f8h`;
    const mcu = bench(setup, code, { handler: 'ld (SBI0CR2),0d8h | reti | text: db 1,2,3' });
    const traffic = monitor(mcu);
    attachSlave(mcu, 0x50);
    mcu.run('1ms');
    expect([traffic(), codesOf(mcu)]).toEqual(['S a0+ 01+ 02+ 03+ P', []]);
  });

  it('goes on from a snapshot at any point of a transfer, watched or not', () => {
    const code = `${i2c({ sck: 0 })} | ${start(0xa0)} | ${RELEASE} | ${start(0xa1)} | ${STOP}`;
    const [whole, even, odd] = [0, 1, 2].map(() => bench(setup, code));
    monitor(whole);
    whole.run('120us');
    for (let slice = 0; slice < 24; slice++) {
      const [from, to] = slice % 2 ? [odd, even] : [even, odd];
      from.run('5us');
      to.restore(from.save());
    }
    expect(bytesAt(even, 0x2000, 2)).toEqual([0xe1, 0xe1]);
    expect(even.save()).toEqual(whole.save());
  });
});
