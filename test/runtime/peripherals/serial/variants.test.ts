import { describe, expect, it } from 'vitest';
import { boot, ENGINES } from '../../firmware.js';
import { isRequested, runToState } from '../../probes.js';
import { linesOf } from '../rules.js';
import { BIT, play, record } from './bench.js';

const PORTS = { tmp91fy42: 'P9', tmp91c815: 'PC' };

describe.each(ENGINES)("the relatives' serial channels (%s)", (engine) => {
  function start(chip, code) {
    const pins = `ld (${PORTS[chip]}FC),28h | ld (${PORTS[chip]}CR),28h`;
    const mcu = boot(linesOf(`${pins} | ${code} | ld (SC1MOD1),81h | halt`), { engine, chip, clock: '20MHz' });
    mcu.run();
    return mcu;
  }

  it.each(Object.keys(PORTS))('have no STS on the %s', (chip) => {
    const mcu = start(chip, 'nop');
    expect([mcu.sfr.SC0MOD1.readByte(), mcu.sfr.SC1MOD1.readByte()]).toEqual([0x00, 0x80]);
  });

  it.each([
    ['tmp91fy42', 'the stop bit (p157)', false],
    ['tmp91c815', 'the parity bit (p135)', true],
  ])('on the %s, set PERR of a 7-bit frame in %s', (chip, _, early) => {
    const mcu = start(chip, 'ld (SC1CR),60h | ld (SC1MOD0),26h');
    const origin = mcu.states;
    play(mcu.pins.RXD1, '0 1000000 0 1');
    const flags = [9, 10].map((bits) => (runToState(mcu, origin + bits * BIT), mcu.sfr.SC1CR.read().PERR));
    expect(flags).toEqual([early, !early]);
  });

  it.each([
    ['tmp91fy42', 'follow SCLKS (p153), and interrupt after the last bit (p157)', 0, false],
    ['tmp91c815', 'ignore SCLKS (p131), and interrupt at the last edge (p135)', 1, true],
  ])('on the %s, with SCLK as an output, %s', (chip, _, idle, atLastEdge) => {
    const mcu = start(chip, 'ld (BR1CR),8 | ld (SC1CR),2');
    const edges = record(mcu, mcu.pins.SCLK1);
    mcu.sfr.SC1BUF.write(0x55);
    while (edges.length < 16) runToState(mcu, mcu.states + 1);
    expect([edges[0][1], mcu.pins.SCLK1.level, isRequested(mcu, 'INTTX1')]).toEqual([1 - idle, idle, atLastEdge]);
  });
});
