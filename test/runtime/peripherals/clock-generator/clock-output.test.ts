import { describe, expect, it } from 'vitest';
import { ENGINES } from '../../firmware.js';
import { runCycles } from '../../probes.js';
import { FS, halted, TO_DFM, TO_SLOW } from './programs.js';

const ROUTE = { tmp91fy42: 'ld (P6CR),10h | ld (P6FC),10h', tmp91c815: 'ld (PDFC),20h' };

describe.each(ENGINES)('SCOUT (%s)', (engine) => {
  const start = (chip, code) => halted(`${ROUTE[chip]} | set 6,(SYSCR0) | ${code}`, { chip, engine, clock: '4MHz' });

  it.each([
    ['tmp91fy42', 'fs', 'nop', FS],
    ['tmp91fy42', 'fs in IDLE1', 'ld (SYSCR2),28h', FS],
    ['tmp91fy42', 'fFPH', 'set 6,(SYSCR2)', 4e6],
    ['tmp91fy42', 'fFPH at gear 1/4', 'set 6,(SYSCR2) | ld (SYSCR1),2', 1e6],
    ['tmp91fy42', 'fFPH in SLOW mode', `${TO_SLOW} set 6,(SYSCR2)`, FS],
    ['tmp91c815', 'fs', 'nop', FS],
    ['tmp91c815', 'fSYS', 'set 6,(SYSCR2)', 2e6],
    ['tmp91c815', 'fSYS with the DFM', `set 6,(SYSCR2) ${TO_DFM}`, 8e6],
    ['tmp91c815', 'fSYS in SLOW mode', `${TO_SLOW} set 6,(SYSCR2)`, FS / 2],
  ])('of the %s gives %s', (chip, _, code, hertz) => {
    const { frequency, duty } = start(chip, code).measurePin('SCOUT', { periods: 512 });
    expect([frequency / hertz, duty]).toEqual([1, 0.5]);
  });

  it.each([
    ['the system clock in IDLE1', 'ld (SYSCR2),68h'],
    ['fs in STOP', 'ld (SYSCR2),25h'],
    ['fs while XTEN is 0', 'res 6,(SYSCR0)'],
  ])('stays low for %s', (_, code) => {
    const mcu = start('tmp91fy42', code);
    const levels = [mcu.pins.P64.level];
    mcu.pins.P64.watch((level) => levels.push(level));
    mcu.run('1ms');
    expect(levels).toEqual([0]);
  });

  it('has the same level whether it is watched or not, and costs no time unwatched', () => {
    const [lazy, watched] = [0, 1].map(() => start('tmp91fy42', 'nop'));
    let edges = 0;
    watched.pins.P64.watch(() => edges++);
    for (let sample = 0; sample < 200; sample++) {
      for (const mcu of [lazy, watched]) runCycles(mcu, 14);
      expect(lazy.pins.P64.level).toBe(watched.pins.P64.level);
    }
    expect(edges).toBeGreaterThan(40);
    expect(lazy.system.scheduler.nextDue()).toBe(Infinity);
  });
});
