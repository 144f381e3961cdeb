import type { Image } from '../runtime/entries/images.js';
import type { CachePlan } from './code-cache.js';
import { loadNodeModule } from './node-modules.js';

/** cli/launch.ts passes it to the bundle. */
declare const cachePlan: CachePlan;

/** A run of this many instructions has a loop that is hot enough to be translated. */
const LONG_RUN_INSTRUCTIONS = 500_000;

export function noteTranslatedRun(instructions: number): void {
  if (instructions >= LONG_RUN_INSTRUCTIONS) cachePlan.hasTranslated = true;
}

function setFlags(...flags: string[]): void {
  // Under changed flags, Node cannot use its own bytecode for the modules that it loads later, such as this stream's.
  void process.stdout;
  const { setFlagsFromString } = loadNodeModule('node:v8');
  for (const flag of flags) setFlagsFromString(flag);
}

/**
 * Makes V8 wait longer before it optimises JavaScript, and inline less when it does. The interpreter, the translator and
 * the generator mostly end their work before optimised code would repay its cost. The peripherals' hooks run on, and a
 * quicker compilation lets them leave the slow tiers sooner. Only V8 11.3 (Node 20) has these flags.
 */
export function tuneOptimiser(): void {
  // Not in a run that writes the bytecode cache: V8 rejects bytecode that was made under other flags.
  if (process.versions.v8.startsWith('11.3.') && !cachePlan.mayWrite) {
    setFlags(
      '--interrupt-budget=400000',
      '--ticks-before-optimization=1',
      '--max-inlined-bytecode-size-cumulative=500',
    );
  }
}

/** With images of this size, the decoded instructions may be many enough for `limitMemory` to matter. */
const LARGE_IMAGE_BYTES = 64 * 1024;

/**
 * V8 doubles its young generation whenever many objects survive, as the decoded instructions of a large program do, and
 * then fills it with the translator's garbage. That takes up to 64 MB and gains no speed.
 */
export function limitMemory({ segments }: Image): void {
  if (segments.reduce((total, { bytes }) => total + bytes.length, 0) < LARGE_IMAGE_BYTES) return;
  cachePlan.mayWrite = false;
  // In a small young generation, pretenuring would mistake the translator's objects for long-lived ones.
  setFlags('--semi-space-growth-factor=1', '--no-allocation-site-pretenuring');
  // V8 14 (Node 26) would compile most of the translator with Maglev at once, which takes another 15 MB.
  if (process.versions.v8.startsWith('14.')) setFlags('--invocation-count-for-maglev=5000');
}
