import { describe, expect, it } from 'vitest';
import { chooser, picker, seeds } from '../../../seeded.js';
import { boot } from '../../firmware.js';
import { isRequested, runCycles } from '../../probes.js';
import { linesOf } from '../rules.js';

/** Values for each register, chosen so that alarms match and tones sound. */
const WRITES = Object.entries({
  SECR: [0x58, 0x59],
  MINR: [0x00, 0x01],
  PAGER: [0x00, 0x08, 0x09, 0x0c, 0x0d, 0x18, 0x88, 0x8c],
  RESTR: [0x00, 0x40, 0x80, 0x60, 0xd0],
  ALM: [0x00, 0x02, 0x08, 0x20, 0x40],
  MELALMC: [0x00, 0x40, 0x41, 0x60, 0x80, 0xc0],
  MELFL: [0x10, 0x23, 0xff],
  MELFH: [0x00, 0x80, 0x81],
  ALMINT: [0x00, 0x1e],
  PD: [0xff, 0xbf],
  INTCLR: [0x0f, 0x10, 0x1d],
});
const PINS = ['PD6', 'PD7'];
const INTERRUPTS = ['INTRTC', 'INTALM1', 'INTALM2'];

describe('the RTC and the melody generator, under random writes', () => {
  // At the default clock, a period of fs is not a whole number of cycles. A slow CPU keeps the test quick.
  it.each(seeds(3, 40))('do the same whether their pins are watched or only read (seed %i)', (seed) => {
    const pick = picker(seed);
    const choose = chooser(pick);
    const code = linesOf('ld (PDFC),0c0h | ld (SYSCR1),4 | sleep: halt | jr sleep');
    const machines = [0, 1].map(() => boot(code, { chip: 'tmp91c815', clock: '2MHz' }));
    const [watched, unwatched] = machines;
    const seen = Object.fromEntries(PINS.map((pin) => [pin, 1]));
    for (const pin of PINS) watched.pins[pin].watch((level) => (seen[pin] = level));
    const stateOf = (mcu) => [mcu.sfr.SECR.readByte(), ...INTERRUPTS.map((name) => isRequested(mcu, name))];
    for (let step = 0; step < 150; step++) {
      const [register, values] = choose(WRITES);
      const [value, cycles] = [choose(values), 1000 + pick(choose([1000, 200_000]))];
      for (const mcu of machines) {
        mcu.sfr[register].write(value);
        runCycles(mcu, cycles);
      }
      expect(PINS.map((pin) => seen[pin])).toEqual(PINS.map((pin) => unwatched.pins[pin].level));
      expect(stateOf(watched)).toEqual(stateOf(unwatched));
    }
  });
});
