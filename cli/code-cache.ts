// Keeps V8's bytecode of the command between runs, which makes a short run a quarter faster. V8 accepts bytecode from
// another patch release of Node, or damaged bytecode, and then crashes. So each installation writes its own cache, and
// the first line of the file identifies the Node binary and the script. A checksum would take too long. Instead the file
// is sealed with a fixed modification time when it is complete on disk, and any later write breaks that seal.
import {
  accessSync,
  constants,
  existsSync,
  readFileSync,
  renameSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';

/** NODE_DISABLE_COMPILE_CACHE is Node's own switch for caches of this kind. */
export const canCache = !process.env.NODE_DISABLE_COMPILE_CACHE;

/** A time in the past, in seconds, that every file system can store exactly. */
const SEAL = 1_000_000_000;

export interface Cache {
  readonly bytecode: Uint8Array;
  /** Whether a run that translated code has added to it. The bytecode has only the functions that have been called. */
  readonly isComplete: boolean;
}

/** What cli/launch.ts and the bundle tell each other about the cache that this run may write. */
export interface CachePlan {
  /** The bundle clears this if it has to change V8's flags, because V8 rejects bytecode made under other flags. */
  mayWrite: boolean;
  /** The bundle sets this when the run has been long enough to call the translator's functions. */
  hasTranslated: boolean;
}

function headerFor(script: string, { bytecode, isComplete }: Cache): string {
  const files = [process.execPath, script].map((path) => {
    const { size, mtimeMs } = statSync(path);
    return [path, size, mtimeMs];
  });
  const { versions, platform, arch } = process;
  const text = JSON.stringify([isComplete, versions.node, versions.v8, platform, arch, files, bytecode.length]);
  // V8 would copy bytecode that does not start at a multiple of 8 bytes.
  return `${text}${' '.repeat(7 - (Buffer.byteLength(text) % 8))}\n`;
}

/** The cached bytecode, if it was made from this same script by this same Node binary. */
export function readCache(path: string, script: string): Cache | undefined {
  try {
    const content = readFileSync(path);
    if (statSync(path).mtimeMs !== SEAL * 1000) return undefined;
    const start = content.indexOf('\n') + 1;
    const header = content.toString('utf8', 0, start);
    const cache = { bytecode: content.subarray(start), isComplete: header.startsWith('[true') };
    return header === headerFor(script, cache) ? cache : undefined;
  } catch {
    return undefined;
  }
}

/** False if the package is installed read-only. The command then runs without a cache. */
export function canWriteCache(script: string): boolean {
  try {
    accessSync(dirname(script), constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The file is written under another name first, because several runs may write the cache at the same time. */
export function writeCache(path: string, script: string, cache: Cache): void {
  const draft = `${path}.${process.pid}.cache`;
  try {
    writeFileSync(draft, Buffer.concat([Buffer.from(headerFor(script, cache)), cache.bytecode]), { flush: true });
    utimesSync(draft, SEAL, SEAL);
    renameSync(draft, path);
  } catch {
    // The disk may be full. A later run tries again.
    if (existsSync(draft)) unlinkSync(draft);
  }
}
