import { describe, expect, it } from 'vitest';
import { codesOf, isRequested } from '../../probes.js';
import { bench, edgesOf, gapsOf, logOf, SETUPS, sio } from './bench.js';

const [TRANSMIT, BOTH, RECEIVE, EXTERNAL, SIOS, SIOINH] = [0x00, 0x20, 0x30, 0x07, 0x80, 0x40];

/** A shift register on the pins. It sends `replies` at falling edges, and returns the words that it has received. */
function attachDevice({ pins: { SCK, SO, SI } }, replies = []) {
  const words = [];
  let bits = 0;
  SCK.watch((level) => {
    if (!level) return SI.drive((replies[bits >> 3] >> (bits & 7)) & 1);
    words[bits >> 3] |= SO.level << (bits & 7);
    bits++;
  });
  return words;
}

/** Gives SCK pulses of 4 us from outside. */
function clock(mcu, pulses) {
  for (let edge = 0; edge < 2 * pulses; edge++) {
    mcu.pins.SCK.drive(edge % 2);
    mcu.run('2us');
  }
}

describe.each(SETUPS)('SIO mode of the $chip ($engine)', (setup) => {
  /** A chip that is set up for this mode and spins, so that the test can take the part of its firmware. */
  function ready(control, replies) {
    const mcu = bench(setup, sio(control), { pins: { SCK: 1 } });
    mcu.run('20us');
    const { SBI0CR1, SBI0DBR, SBI0SR } = mcu.sfr;
    const command = (bits) => SBI0CR1.write(bits | control);
    return { mcu, command, buffer: SBI0DBR, status: () => SBI0SR.read(), words: attachDevice(mcu, replies) };
  }

  it.each([1000, 500, 250, 125, 62.5, 31.25, 15.625].map((kilohertz, sck) => [sck, kilohertz]))(
    'with SCK = %i runs at %f kHz',
    (sck, kilohertz) => {
      const { mcu, command, buffer, words } = ready(sck);
      const edges = edgesOf(mcu, 'SCK');
      buffer.write(0x4d);
      command(SIOS);
      mcu.run('700us');
      expect([words, gapsOf(edges)]).toEqual([[0x4d], Array(15).fill(8000 / kilohertz)]);
    },
  );

  it('transmits without a gap from its interrupt, and ends after the last word', () => {
    const code = `${sio(3)} | ld (LEVELS),4 | ei 0 | ld e,1 | ld (SBI0DBR),e | ld (SBI0CR1),83h | call done | di | halt`;
    const handler = 'inc 1,e | cp e,4 | jr z,last | ld (SBI0DBR),e | reti | last: ld (SBI0CR1),3 | reti';
    const mcu = bench(setup, code, { handler, pins: { SCK: 1 } });
    const [words, edges] = [attachDevice(mcu), edgesOf(mcu, 'SCK')];
    mcu.run();
    expect([words, gapsOf(edges), codesOf(mcu)]).toEqual([[1, 2, 3], Array(47).fill(64), []]);
  });

  it('requests INTSBI at the first falling edge of a transmission, and shows SEF until the last', () => {
    const { mcu, command, buffer, status } = ready(TRANSMIT | 3);
    const flags = [];
    mcu.pins.SCK.watch(() => flags.push(Number(status().SEF)));
    buffer.write(0);
    command(SIOS);
    expect([status().SIOF, isRequested(mcu, 'INTSBI')]).toEqual([true, false]);
    mcu.runUntilPin('SCK', 0);
    expect(isRequested(mcu, 'INTSBI')).toBe(true);
    mcu.run('200us');
    expect(flags.join('')).toBe('1111111111111100');
  });

  it('waits for the next word with SO at the last bit, and raises SO when SIOS is cleared', () => {
    const { mcu, command, buffer, status, words } = ready(TRANSMIT);
    buffer.write(0x01);
    command(SIOS);
    mcu.run('100us');
    expect([words, status().SIOF, mcu.pins.SO.level]).toEqual([[0x01], true, 0]);
    buffer.write(0x7f);
    command(0);
    const [clockEdges, dataEdges] = [edgesOf(mcu, 'SCK'), edgesOf(mcu, 'SO')];
    mcu.run('100us');
    expect([words, status().SIOF, dataEdges.at(-1) - clockEdges.at(-1)]).toEqual([[0x01, 0x7f], false, 4]);
    command(SIOS);
    expect(mcu.pins.SO.level).toBe(0);
  });

  it('receives a word, and waits until it has been read', () => {
    const { mcu, command, buffer, status, words } = ready(RECEIVE | 1, [0x96, 0x3c]);
    command(SIOS);
    mcu.run('100us');
    expect([words.length, isRequested(mcu, 'INTSBI'), buffer.readByte()]).toEqual([1, true, 0x96]);
    mcu.run('5us');
    command(0);
    expect(status()).toMatchObject({ SIOF: true, SEF: true });
    mcu.run('100us');
    expect([status().SIOF, buffer.readByte()]).toEqual([false, 0x3c]);
    mcu.run('100us');
    expect(words).toEqual([0xff, 0xff]);
  });

  it.each([0, 6])('with SCK = %i, receives one more word if SIOS is cleared just after a read', (sck) => {
    const { mcu, command, buffer, status } = ready(RECEIVE | sck, [0x96, 0x3c, 0x55]);
    command(SIOS);
    mcu.run('600us');
    expect(buffer.readByte()).toBe(0x96);
    command(0);
    mcu.run('1.2ms');
    expect([status().SIOF, buffer.readByte()]).toEqual([false, 0x3c]);
  });

  it('receives no more if SIOS is cleared before the read', () => {
    const { mcu, command, buffer, status, words } = ready(RECEIVE, [0x96, 0x3c]);
    command(SIOS);
    mcu.run('50us');
    command(0);
    expect([status().SIOF, buffer.readByte()]).toEqual([false, 0x96]);
    mcu.run('50us');
    expect(words).toHaveLength(1);
  });

  it('transmits and receives, and waits for the write as well as the read', () => {
    const { mcu, command, buffer, status, words } = ready(BOTH, [0xc3, 0x18]);
    buffer.write(0xa1);
    command(SIOS);
    mcu.run('5us');
    expect(isRequested(mcu, 'INTSBI')).toBe(false);
    mcu.run('20us');
    expect([isRequested(mcu, 'INTSBI'), buffer.readByte()]).toEqual([true, 0xc3]);
    mcu.run('20us');
    expect(words).toEqual([0xa1]);
    buffer.write(0xb2);
    command(0);
    mcu.run('20us');
    expect([words, buffer.readByte(), status().SIOF, codesOf(mcu)]).toEqual([[0xa1, 0xb2], 0x18, false, []]);
  });

  it('aborts in the middle of a word', () => {
    const { mcu, command, status } = ready(RECEIVE | 3);
    command(SIOS);
    mcu.run('22us');
    expect(mcu.pins.SCK.level).toBe(0);
    command(SIOINH);
    expect([mcu.sfr.SBI0SR.readByte() & 0x0c, mcu.pins.SCK.level]).toEqual([0, 1]);
    mcu.run('200us');
    expect([isRequested(mcu, 'INTSBI'), status().SIOF]).toEqual([false, false]);
  });

  it("ends a transmission on the external clock with the data sheet's program", () => {
    const stop = 'busy: bit 2,(SBI0SR) | jr nz,busy | low: bit 0,(PORT) | jr z,low | ld (SBI0CR1),7';
    const code = `${sio(EXTERNAL)} | ld (SBI0DBR),5ah | ld (SBI0CR1),87h | bit 2,(SBI0SR) | jr z,$-4 | ${stop}`;
    const mcu = bench(setup, code, { pins: { SCK: 1 } });
    const words = attachDevice(mcu);
    mcu.run('20us');
    clock(mcu, 8);
    mcu.run('5us');
    expect([words, mcu.sfr.SBI0SR.read().SIOF, codesOf(mcu)]).toEqual([[0x5a], false, []]);
  });

  it('sends a dummy word and ends if the external clock finds the buffer empty', () => {
    const { mcu, command, buffer, status, words } = ready(TRANSMIT | EXTERNAL);
    buffer.write(0x12);
    command(SIOS);
    clock(mcu, 15);
    expect(status().SIOF).toBe(true);
    clock(mcu, 1);
    expect([words, status().SIOF, codesOf(mcu)]).toEqual([[0x12, 0xff], false, ['forbidden-timing']]);
  });

  it('drops a word of the external clock while the one before is unread', () => {
    const { mcu, command, buffer } = ready(RECEIVE | EXTERNAL, [0x11, 0x22, 0x33]);
    command(SIOS);
    clock(mcu, 16);
    expect([buffer.readByte(), codesOf(mcu)]).toEqual([0x11, ['forbidden-timing']]);
    clock(mcu, 8);
    expect(buffer.readByte()).toBe(0x33);
  });

  it('receives through micro DMA', () => {
    const dma = 'ld xwa,SBI0DBR | ldc dmas0,xwa | ldc dmad0,xix | ld wa,3 | ldc dmac0,wa | ld a,0 | ldc dmam0,a';
    const code = `${sio(RECEIVE)} | ${dma} | ld (DMA0V),VECTOR | ei 0 | ld (SBI0CR1),0b0h | inc 3,xix`;
    const mcu = bench(setup, code, { pins: { SCK: 1 } });
    attachDevice(mcu, [7, 8, 9]);
    mcu.run('100us');
    expect(logOf(mcu)).toEqual([7, 8, 9]);
  });

  it.each([2, EXTERNAL])('goes on from a snapshot in the middle of a word, with SCK = %i', (sck) => {
    const { mcu, command, buffer } = ready(BOTH | sck, [0x00]);
    const advance = (machine) => (sck === EXTERNAL ? clock(machine, 4) : machine.run('17us'));
    buffer.write(0x60);
    command(SIOS);
    advance(mcu);
    const resumed = bench(setup, 'nop');
    resumed.restore(mcu.save());
    resumed.pins.SI.drive(1);
    const rest = [];
    resumed.pins.SCK.watch((level) => level && rest.push(resumed.pins.SO.level));
    advance(resumed);
    expect([rest, resumed.sfr.SBI0DBR.readByte()]).toEqual([[0, 1, 1, 0], 0xf0]);
  });
});
