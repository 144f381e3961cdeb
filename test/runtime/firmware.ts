import { assemble } from '../../runtime/tools/assembler/index.js';
import { Tmp91c815, Tmp91c829, Tmp91fy42 } from '../../runtime/index.js';

export const CHIPS = { tmp91c829: Tmp91c829, tmp91c815: Tmp91c815, tmp91fy42: Tmp91fy42 };

export const ENGINES = ['interpreter', 'translator'] as const;

/** Stack at the top of RAM, watchdog off, full speed, no waits. */
const START_UP = `
        ld      xsp,3000h
        ld      (WDMOD),0
        ld      (WDCR),0b1h
        ld      (SYSCR1),0
        ld      (B2CS),83h
`;

/**
 * A whole program, with this assembly at 0xFF0000.
 * `vectors` maps a vector's offset to a label; `bare` leaves the chip as it comes out of reset.
 */
export function sourceOf(code, { vectors = {}, bare = false } = {}) {
  const table = Object.entries({ 0: 'reset_', ...vectors }).map(
    ([offset, label]) => ` org 0ffff00h+${offset}\n dl ${label}\n`,
  );
  return ` org 0ff0000h\nreset_:\n${bare ? '' : START_UP}\n${code}\n${table.join('')}`;
}

const images = new Map();

/** Assembles each source only once. Most programs run on both engines, and many run in several tests. */
function imageOf(source, chip) {
  const key = chip.name + source;
  if (!images.has(key)) images.set(key, assemble(source, { chip }));
  return images.get(key);
}

/** A chip that has loaded `sourceOf(code)`, and is about to run the first instruction of `code`. */
export function boot(code, { chip = 'tmp91c829', vectors, bare = false, ...options } = {}) {
  const mcu = new CHIPS[chip](options);
  mcu.load(imageOf(sourceOf(code, { vectors, bare }), mcu.system.chip));
  if (!bare) mcu.run({ instructions: START_UP.trim().split('\n').length });
  return mcu;
}
