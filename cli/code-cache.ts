// Keeps V8's bytecode of the command between runs, which makes a short run a quarter faster. V8 accepts bytecode from
// another patch release of Node, or damaged bytecode, and then crashes. So each installation writes its own cache, and
// the first line of the file identifies the Node binary and the script. The bytecode follows twice, so that damage
// shows. That is quicker than a checksum, for which Node would have to load zlib.
import { accessSync, constants, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** NODE_DISABLE_COMPILE_CACHE is Node's own switch for caches of this kind. */
export const canCache = !process.env.NODE_DISABLE_COMPILE_CACHE;

function headerFor(script: string): string {
  const files = [process.execPath, script].map((path) => {
    const { size, mtimeMs } = statSync(path);
    return [path, size, mtimeMs];
  });
  const { versions, platform, arch } = process;
  return `${JSON.stringify([versions.node, versions.v8, platform, arch, files])}\n`;
}

/** The cached bytecode, if it was made from this same script by this same Node binary. */
export function readCache(cache: string, script: string): Buffer | undefined {
  try {
    const content = readFileSync(cache);
    const start = content.indexOf('\n') + 1;
    const middle = (start + content.length) >> 1;
    const bytecode = content.subarray(start, middle);
    const isSound = bytecode.length > 0 && bytecode.equals(content.subarray(middle));
    return isSound && content.toString('utf8', 0, start) === headerFor(script) ? bytecode : undefined;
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

export function writeCache(cache: string, script: string, bytecode: Uint8Array): void {
  try {
    writeFileSync(cache, Buffer.concat([Buffer.from(headerFor(script)), bytecode, bytecode]));
  } catch {
    // A file that is half written counts as damaged, and a later run replaces it.
  }
}
