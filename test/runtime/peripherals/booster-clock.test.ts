// TMP91C815 data sheet: MSK and VEECLK on pp69-70.
import { describe, expect, it } from 'vitest';
import { Tmp91c815 } from '../../../runtime/index.js';
import { boot, ENGINES } from '../firmware.js';
import { linesOf } from './rules.js';

/** The edges of VEECLK in 10 ms. At 32.768 kHz there are 655.36. */
function edgesOf(mcu) {
  let edges = 0;
  const stop = mcu.pins.VEECLK.watch(() => edges++);
  mcu.run('10ms');
  stop();
  return edges;
}
const RUNNING = expect.toBeOneOf([655, 656]);

describe.each(ENGINES)("the LCD booster's clock on the %s", (engine) => {
  function started(P7FC, MSK, code = 'jr $', options = {}) {
    const source = linesOf(`set 6,(SYSCR0) | ld (P7CR),80h | ld (P7FC),${P7FC} | ${code}`);
    const mcu = boot(source, { chip: 'tmp91c815', engine, pins: { MSK }, ...options });
    mcu.run('100us');
    return mcu;
  }

  it.each([
    [0x80, 1],
    [0xc0, 0],
  ])('with P7FC = %i, is fs while MSK is %i, and otherwise low', (P7FC, active) => {
    const mcu = started(P7FC, active);
    expect(edgesOf(mcu)).toEqual(RUNNING);
    mcu.pins.MSK.drive(1 - active);
    expect([edgesOf(mcu), mcu.pins.P77.level]).toEqual([0, 0]);
    mcu.pins.MSK.drive(active, { after: '5ms' });
    expect(edgesOf(mcu)).toEqual(expect.toBeOneOf([327, 328, 329]));
    expect(mcu.diagnostics).toEqual([]);
  });

  it('stands still without a low-speed oscillator', () => {
    expect(edgesOf(started(0x80, 1, 'jr $', { lowClock: 'none' }))).toBe(0);
  });

  it('can be polled through the port while nothing watches the pin', () => {
    const mcu = started(0x80, 1, 'low: bit 7,(P7) | jr z,low | high: bit 7,(P7) | jr nz,high | inc 1,xix | jr low');
    const before = mcu.cpu.get('XIX');
    mcu.run('10ms');
    expect(mcu.cpu.get('XIX') - before).toEqual(expect.toBeOneOf([327, 328]));
  });

  it('still follows MSK after a snapshot', () => {
    const mcu = new Tmp91c815({ engine, resume: started(0x80, 0).save() });
    mcu.pins.MSK.drive(1, { after: '1us' });
    expect(edgesOf(mcu)).toEqual(RUNNING);
  });
});
