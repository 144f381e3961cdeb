import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The command's tests run what users run: the bundle in dist/. */
export function setup() {
  execFileSync(process.execPath, [join(import.meta.dirname, '../../build.js'), 'bundle'], { stdio: 'inherit' });
  const cache = (process.env.TLCS900_PRETTIER_CACHE = mkdtempSync(join(tmpdir(), 'tlcs900-prettier-')));
  return () => rmSync(cache, { recursive: true, force: true });
}
