import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 wait longer before it optimises JavaScript. Most firmware is soon translated, and optimising the interpreter
 * for its first moments only takes a core from the translated code. Other versions of V8 lack the flag.
 */
export function tuneForTranslator(): void {
  // A changed flag would also make V8 refuse the bytecode that this run is to keep.
  if (process.versions.v8.startsWith('11.3.') && !process.env.TLCS900_WRITE_CACHE) {
    setFlagsFromString('--interrupt-budget=1000000');
  }
}
