import { setFlagsFromString } from 'node:v8';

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
