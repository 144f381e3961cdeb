// The programs in firmware/. They never halt, so each runs for a stretch of chip time.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../../runtime/index.js';

const read = (name) => readFileSync(join(import.meta.dirname, 'firmware', name), 'utf8');

/** `board`, `pins` and `analog` are the hardware around the chip. */
export const FIRMWARE = [
  { name: 'superloop' },
  { name: 'kernel' },
  { name: 'logger' },
  { name: 'spi' },
  { name: 'i2c', pins: { P93: 1, P94: 1 } },
  { name: 'control', analog: { AN0: 2.5 } },
  { name: 'polled', analog: { AN0: 0.1, AN1: 1.2, AN2: 2.5, AN3: 4 } },
  { name: 'sampler', analog: { AN0: 2.5 } },
  { name: 'stepper' },
  { name: 'display' },
  { name: 'paging' },
  { name: 'overlays', board: JSON.parse(read('overlays.json')) },
];

export const assembleFirmware = (name) =>
  assemble(read(`${name}.asm`), { file: `${name}.asm`, include: (name) => ({ name, content: read(name) }) });
