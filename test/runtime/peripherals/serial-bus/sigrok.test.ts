import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { recordWaveform } from '../../../../runtime/index.js';
import { workspace } from '../../../cli/command.js';
import { lacks } from '../../../outside-tools.js';
import { bench, i2c, receive, RELEASE, send, sio, start, STOP } from './bench.js';
import { attachSlave } from './devices.js';

/** Runs the chip while recording its pins, and returns the decoder's annotations. */
function decode(mcu, decoder, annotations, limits = { time: '1.5ms' }) {
  const file = workspace({}).path('bus.vcd');
  const pieces = [];
  const stop = recordWaveform(mcu, (text) => pieces.push(text), { pins: ['SCK', 'SDA', 'SCL'] });
  mcu.run(limits);
  stop();
  writeFileSync(file, pieces.join(''));
  const options = ['-I', 'vcd', '-i', file, '-P', decoder, '-A', annotations];
  const lines = execFileSync('sigrok-cli', options, { encoding: 'utf8' }).trim().split('\n');
  return lines.map((line) => line.replace(/^\S+ /, '')).join(', ');
}

describe.skipIf(lacks('sigrok-cli')).each([
  ['tmp91fy42', 'P6'],
  ['tmp91c815', 'P7'],
])("sigrok, given the %s's waveform,", (chip, port) => {
  const I2C = [`i2c:sda=${port}1:scl=${port}2`, 'i2c=addr-data'];

  it('decodes a write and a read on the I2C bus', () => {
    const code = `${i2c()} | ${start(0xa0)} | ${send(0x12)} | ${RELEASE} | ${start(0xa1)} | ${receive(2)} | ${STOP}`;
    const mcu = bench({ chip }, code);
    attachSlave(mcu, 0x50, { replies: [0x34, 0x56] });
    expect(decode(mcu, ...I2C)).toBe(
      'Start, Write, Address write: 50, ACK, Data write: 12, ACK, ' +
        'Start repeat, Read, Address read: 50, ACK, Data read: 34, ACK, Data read: 56, NACK, Stop',
    );
  });

  it('decodes a NACK on a bus with nothing attached, in a run that ends when the chip halts', () => {
    const mcu = bench({ chip }, `${i2c({ sck: 0 })} | ${start(0xa0)} | ${STOP} | halt`);
    expect(decode(mcu, ...I2C, {})).toBe('Start, Write, Address write: 50, NACK, Stop');
  });

  it('decodes SIO mode as SPI mode 3', () => {
    const word = (value) => `ld (SBI0DBR),${value} | ld (SBI0CR1),80h | ld (SBI0CR1),0 | call done`;
    const mcu = bench({ chip }, `${sio(0)} | ${word(0x4d)} | ${word(0xb1)}`, { pins: { SCK: 1 } });
    expect(decode(mcu, `spi:clk=${port}0:mosi=${port}1:cpol=1:cpha=1:bitorder=lsb-first`, 'spi=mosi-data')).toBe(
      '4D, B1',
    );
  });
});
