import type { Image } from '../runtime/entries/images.js';

/** Most runs set no flag, and so need not load the module. */
async function setFlags(...flags: string[]): Promise<void> {
  const { setFlagsFromString } = await import('node:v8');
  for (const flag of flags) setFlagsFromString(flag);
}

/**
 * Makes V8 wait longer before it optimises JavaScript. Most firmware is translated soon after it starts, so optimising
 * the interpreter would only take a core away from the translated code. The generator's commands end before optimised
 * code would repay its cost. Only V8 11.3 (Node 20) has the flag.
 */
export async function delayOptimisation(): Promise<void> {
  // Not in a run that writes the bytecode cache: V8 rejects bytecode that was made under other flags.
  if (process.versions.v8.startsWith('11.3.') && !process.env.TLCS900_WRITE_CACHE) {
    await setFlags('--interrupt-budget=1000000');
  }
}

/** With images of this size, the decoded instructions may be many enough for `limitYoungGeneration` to matter. */
const LARGE_IMAGE_BYTES = 64 * 1024;

/**
 * V8 doubles its young generation whenever many objects survive, as the decoded instructions of a large program do, and
 * then fills it with the translator's garbage. That takes up to 64 MB and gains no speed.
 */
export async function limitYoungGeneration({ segments }: Image): Promise<void> {
  if (segments.reduce((total, { bytes }) => total + bytes.length, 0) < LARGE_IMAGE_BYTES) return;
  delete process.env.TLCS900_WRITE_CACHE;
  // In a small young generation, pretenuring would mistake the translator's objects for long-lived ones.
  await setFlags('--semi-space-growth-factor=1', '--no-allocation-site-pretenuring');
}
