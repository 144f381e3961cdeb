import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { assemble, Machine, Tmp91c829 } from '../../runtime/index.js';
import { unpack } from '../../runtime/machine/snapshot/container.js';
import { CHIPS } from './firmware.js';

export const SNAPSHOTS = new URL('../data/snapshots/', import.meta.url);

const BOARD = {
  memory: {
    flash: { kind: 'rom', size: '64KB', start: '0xFF0000' },
    sram: { kind: 'ram', size: '8KB', start: '0x100000' },
  },
};

let image;

/** A chip on a board, with every peripheral at work and 20 ms of input of every kind waiting for it. */
export function busyMachine(options = {}, chip = undefined) {
  const settings = { board: BOARD, clock: '20MHz', ...options };
  const mcu = chip ? new Machine(chip, settings) : new Tmp91c829(settings);
  mcu.load((image ??= assemble(readFileSync(new URL('busy.asm', SNAPSHOTS), 'utf8'), { file: 'busy.asm' })));
  mcu.serial(0).send('The quick brown fox jumps over the lazy dog');
  for (let step = 1; step <= 40; step++) {
    const at = (microseconds) => ({ at: `${step * 487 + microseconds}us` });
    for (const pin of ['P56', 'P93', 'P85']) mcu.pins[pin].drive(step % 2, at(0));
    mcu.analog[`AN${step % 4}`].set(step / 9, at(11));
    mcu.pins.P53.drive(0, at(100));
    mcu.pins.P53.drive(1, at(130));
  }
  return mcu;
}

/** The pin of each relative that its busy firmware listens to. */
const INPUT = { tmp91fy42: 'TB1IN0', tmp91c815: 'KI0' };

/** A TMP91FY42 or TMP91C815 with its own blocks at work, and 20 ms of input waiting for it. */
export function busyRelative(chip, options = {}) {
  const mcu = new CHIPS[chip]({ clock: '6MHz', pins: { SDA: 1, SCL: 1 }, ...options });
  const file = `busy-${chip}.asm`;
  mcu.load(assemble(readFileSync(new URL(file, SNAPSHOTS), 'utf8'), { file, chip: mcu.system.chip }));
  mcu.serial(0).send('The quick brown fox');
  for (let step = 1; step <= 40; step++) mcu.pins[INPUT[chip]].drive(step % 2, { at: `${step * 487}us` });
  return mcu;
}

/** Compares the content only to show a difference, since that is slow. */
export function expectSameSnapshot(actual, expected) {
  if (Buffer.compare(actual, expected) === 0) return;
  expect(unpack(actual)).toEqual(unpack(expected));
  expect.fail('the snapshots differ in their bytes');
}
