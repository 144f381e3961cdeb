// For tests of what the data sheets forbid. Firmware is given on one line, with `|` between its instructions.
import { boot } from '../firmware.js';

export const linesOf = (code) => code.replace(/\s*\|\s*/g, '\n ').replace(/^ *(\w+:)?/gm, (_, label) => label ?? ' ');

/** Firmware that takes `states` states, which must be an even number. */
export const pause = (states) => `rept ${states / 2} | nop | endm`;

/** A chip at 20 MHz, where a state is 100 ns, that runs this firmware and then spins. */
export const running = (code, options) => boot(linesOf(`${code} | jr $`), { clock: '20MHz', ...options });

/** Each diagnostic as its code and message. */
export const reportsOf = (mcu) => mcu.diagnostics.map(({ code, message }) => `${code}: ${message}`);

export function reportsAfter(code, options) {
  const mcu = running(code, options);
  mcu.run('2ms');
  return reportsOf(mcu);
}

/** Drives a pin from 100 us on: low, high, low and so on, each level for one of `lengths`, in nanoseconds. */
export function pulse(pin, ...lengths) {
  let at = 100_000;
  for (const [index, length] of [...lengths, 0].entries()) {
    pin.drive(index % 2, { at: `${at}ns` });
    at += length;
  }
}
