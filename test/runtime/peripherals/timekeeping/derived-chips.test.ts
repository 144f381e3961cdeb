import { describe, expect, it } from 'vitest';
import { assemble, Machine } from '../../../../runtime/index.js';
import { derive } from '../../../generator/specs.js';
import { sourceOf } from '../../firmware.js';
import { linesOf } from '../rules.js';

/** The five interrupts of the melody generator, and INTRTC, each with a level register of its own. */
const NAMES = ['INTRTC', ...[0, 1, 2, 3, 4].map((n) => `INTALM${n}`)];
const entriesFor = (make) => Object.fromEntries(NAMES.map(make));
const additions = {
  peripherals: { TICK: { kind: 'ClockTimer' }, RTC: { kind: 'RealTimeClock' }, MLD: { kind: 'MelodyAlarm' } },
  interrupts: entriesFor((name, n) => [name, { vector: 0xc0 + 4 * n, level: `LEVEL${n}`, flag: `FLAG${n}` }]),
  registers: entriesFor((_, n) => {
    const fields = { [`FLAG${n}`]: { bits: '3', access: 'read-only' }, [`LEVEL${n}`]: { bits: '2:0' } };
    return [`INTE_${n}`, { peripheral: 'INTC', address: 0xb0 + n, reset: 0, fields }];
  }),
};

describe('on a derived chip that has no low-speed oscillator', () => {
  it('the clock timer, the RTC and the melody generator hold their registers, and stand still', () => {
    const chip = derive(additions).chip();
    const mcu = new Machine(chip);
    const code = 'ld (RTCCR),1 | ld (SECR),7 | ld (PAGER),8 | ld (PAGER),88h | ld (MELALMC),0c0h | ld (ALM),4 | halt';
    mcu.load(assemble(sourceOf(linesOf(code)), { chip }));
    expect(mcu.run()).toBe('halted');
    mcu.run('2s');
    expect([mcu.sfr.SECR.readByte(), mcu.sfr.INTE_0.readByte(), mcu.diagnostics]).toEqual([7, 0, []]);
  });
});
