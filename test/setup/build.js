import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** The command's tests run what users run: the bundle in dist/. */
export function setup() {
  execFileSync(process.execPath, [join(import.meta.dirname, '../../build.js'), 'bundle'], { stdio: 'inherit' });
}
