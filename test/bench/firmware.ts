// The programs in firmware/. They never halt, so each runs for a stretch of chip time.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../../runtime/index.js';

const read = (name) => readFileSync(join(import.meta.dirname, 'firmware', name), 'utf8');

/** `board`, `pins` and `analog` are the hardware around the chip. */
export const FIRMWARE = [
  { name: 'superloop', milliseconds: 2000 },
  { name: 'kernel', milliseconds: 12_000 },
  { name: 'logger', milliseconds: 4000 },
  { name: 'spi', milliseconds: 4000 },
  { name: 'i2c', milliseconds: 7000, pins: { P93: 1, P94: 1 } },
  { name: 'control', milliseconds: 2500, analog: { AN0: 2.5 } },
  { name: 'polled', milliseconds: 3000, analog: { AN0: 0.1, AN1: 1.2, AN2: 2.5, AN3: 4 } },
  { name: 'sampler', milliseconds: 3000, analog: { AN0: 2.5 } },
  { name: 'stepper', milliseconds: 3000 },
  { name: 'display', milliseconds: 10_000 },
  { name: 'paging', milliseconds: 1000 },
  { name: 'overlays', milliseconds: 1000, board: JSON.parse(read('overlays.json')) },
];

export const assembleFirmware = (name) =>
  assemble(read(`${name}.asm`), { file: `${name}.asm`, include: (name) => ({ name, content: read(name) }) });
