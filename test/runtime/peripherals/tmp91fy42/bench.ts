// For the tests of the TMP91FY42. Firmware is given on one line, with `|` between its instructions.
import { boot } from '../../firmware.js';
import { linesOf } from '../rules.js';

/** A TMP91FY42 at 20 MHz, where a state is 100 ns, that is about to run this firmware and then spins. */
export const started = (code, options) =>
  boot(linesOf(`${code} | jr $`), { chip: 'tmp91fy42', clock: '20MHz', ...options });

/** The same chip, 100 us later. */
export function settled(code, options) {
  const mcu = started(code, options);
  mcu.run('100us');
  return mcu;
}

/** Each pin's level, or `z` if it floats. */
export const levelsOf = ({ pins }, ...names) => names.map((name) => (pins[name].floating ? 'z' : pins[name].level));
