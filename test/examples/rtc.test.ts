import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { assemble, Tmp91c815 } from '../../runtime/index.js';
import { projectRoot } from '../cli/command.js';
import { ENGINES } from '../runtime/firmware.js';

it.each(ENGINES)('examples/rtc.asm keeps time through a leap day while it sleeps (%s)', (engine) => {
  const mcu = new Tmp91c815({ engine });
  mcu.load(assemble(readFileSync(`${projectRoot}/examples/rtc.asm`, 'utf8'), { chip: mcu.system.chip }));
  expect([mcu.run(), mcu.diagnostics]).toEqual(['halted', []]);
  expect(mcu.serial0.output.split('\n')).toEqual([
    '2024-02-28 23:59:58',
    '2024-02-28 23:59:59',
    '2024-02-29 00:00:00',
    '2024-02-29 00:00:01',
    '2024-03-01 07:30:00',
    '',
  ]);
  expect(mcu.seconds).toBeCloseTo(2 + 31.5 * 3600, 1);
});
