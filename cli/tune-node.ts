import { setFlagsFromString } from 'node:v8';
import type { Image } from '../runtime/entries/images.js';

/**
 * Makes V8 wait longer before it optimises JavaScript. Most firmware is translated soon after it starts, so optimising
 * the interpreter would only take a core away from the translated code. The generator's commands end before optimised
 * code would repay its cost. Only V8 11.3 (Node 20) has the flag.
 */
export function delayOptimisation(): void {
  // Not in a run that writes the bytecode cache: V8 rejects bytecode that was made under other flags.
  if (process.versions.v8.startsWith('11.3.') && !process.env.TLCS900_WRITE_CACHE) {
    setFlagsFromString('--interrupt-budget=1000000');
  }
}

/** With images of this size, the decoded instructions may be many enough for `limitYoungGeneration` to matter. */
const LARGE_IMAGE_BYTES = 64 * 1024;

/**
 * V8 doubles its young generation whenever many objects survive, as the decoded instructions of a large program do, and
 * then fills it with the translator's garbage. That takes up to 64 MB and gains no speed.
 */
export function limitYoungGeneration({ segments }: Image): void {
  if (segments.reduce((total, { bytes }) => total + bytes.length, 0) < LARGE_IMAGE_BYTES) return;
  delete process.env.TLCS900_WRITE_CACHE;
  setFlagsFromString('--semi-space-growth-factor=1');
  // In a small young generation, V8 would mistake the translator's objects for long-lived ones.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
