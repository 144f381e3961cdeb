import { describe, expect, it } from 'vitest';
import { ENGINES } from '../firmware.js';
import { addressOf } from '../probes.js';
import { pause, reportsAfter, reportsOf, running } from './rules.js';

const ready = (control = '80h') => `ld (ADMOD1),${control} | ${pause(30)}`;
const DONE = 'busy: bit 6,(ADMOD0) | jr nz,busy';
const [STOP, IDLE1] = ['ld (SYSCR2),24h', 'ld (SYSCR2),28h'];

describe.each(ENGINES)('what the AD converter forbids (%s)', (engine) => {
  // Each row: the report, firmware that breaks the rule, and the nearest firmware that keeps it.
  it.each([
    [
      /^forbidden-timing: a conversion started 2900 ns after ADMOD1.VREFON was set; wait 3000 ns/,
      `ld (ADMOD1),80h | ${pause(22)} | ld (ADMOD0),1`,
      `ld (ADMOD1),80h | ${pause(24)} | ld (ADMOD0),1`,
    ],
    [
      /^forbidden-timing: .* after ADMOD1.VREFON was set/,
      `${ready()} | ld (ADMOD1),0 | ld (ADMOD1),81h | ld (ADMOD0),1`,
      `${ready()} | ld (ADMOD1),81h | ld (ADMOD0),1`,
    ],
    [
      /^forbidden-timing: a conversion ran with fFPH at 2.5 MHz, but needs 4 MHz/,
      `${ready()} | ld (SYSCR1),3 | ld (ADMOD0),1`,
      `${ready()} | ld (SYSCR1),2 | ld (ADMOD0),1`,
    ],
    [
      /^forbidden-timing: a conversion ran with fFPH at 1.25 MHz/,
      `${ready()} | ld (ADMOD0),5 | ld (SYSCR1),4`,
      `${ready()} | ld (ADMOD0),1 | ${DONE} | ld (SYSCR1),4`,
    ],
    [
      /^no-reference: ADMOD1.VREFON was cleared during a conversion/,
      `${ready()} | ld (ADMOD0),1 | ld (ADMOD1),0`,
      `${ready()} | ld (ADMOD0),5 | ld (ADMOD0),0 | ld (ADMOD1),0`,
    ],
    [/^forbidden-setting: ADMOD1.ADCH selects AN3 while ADMOD1.ADTRGE is 1, but PA3/, ready('8bh'), ready('8fh')],
    [
      /^forbidden-setting: IDLE2 cut off a conversion.*ADMOD0.ADBF is 0, or set ADMOD1.I2AD/,
      `${ready()} | ld (ADMOD0),1 | halt`,
      `${ready('0c0h')} | ld (ADMOD0),1 | halt`,
    ],
    [
      /^forbidden-setting: IDLE1 cut off a conversion/,
      `${ready('0c0h')} | ${IDLE1} | ld (ADMOD0),5 | halt`,
      `${ready('0c0h')} | ${IDLE1} | ld (ADMOD0),5 | res 2,(ADMOD0) | ${DONE} | halt`,
    ],
    [
      /^forbidden-setting: ADMOD1.VREFON is 1 in STOP/,
      `${ready()} | ${STOP} | halt`,
      `${ready()} | ${STOP} | res 7,(ADMOD1) | halt`,
    ],
  ])('reports %s', (report, wrong, right) => {
    expect(reportsAfter(wrong, { engine })).toEqual([expect.stringMatching(report)]);
    expect(reportsAfter(right, { engine })).toEqual([]);
  });

  it('allows a clock of just 4 MHz', () => {
    expect(reportsAfter(`${ready()} | ld (SYSCR1),3 | ld (ADMOD0),1`, { engine, clock: '32MHz' })).toEqual([]);
  });

  it('holds a start by ADTRG to the settling time too', () => {
    const mcu = running('ld (ADMOD1),88h', { engine, pins: { PA3: 1 } });
    mcu.pins.PA3.drive(0, { after: '2us' });
    mcu.run('1ms');
    expect(reportsOf(mcu)).toEqual([expect.stringContaining('wait 3000 ns')]);
  });

  it('blames the HALT for a conversion that it cuts off, and a reset for nothing', () => {
    const [halted, reset] = ['sleep: halt', 'nop'].map((end) =>
      running(`${ready()} | ld (ADMOD0),5 | ${end}`, { engine }),
    );
    reset.pins.RESET.drive(0, { after: '20us' });
    for (const mcu of [halted, reset]) mcu.run('1ms');
    expect([halted.diagnostics, reset.diagnostics]).toMatchObject([[{ pc: addressOf(halted, 'sleep') }], []]);
  });
});
