import { cpSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { canCache, readCache, writeCache } from '../../cli/code-cache.js';
import { projectRoot, workspace } from './command.js';

const CACHE = { bytecode: Buffer.from('any\nbytes'), isComplete: true };

function cachedScript() {
  const space = workspace({ 'script.js': '1 + 1' });
  const script = space.path('script.js');
  const cache = space.path('script.cache');
  writeCache(cache, script, CACHE);
  return { script, cache };
}

describe.skipIf(!canCache)('the bytecode cache', () => {
  it('is given to the Node that wrote it', () => {
    const { script, cache } = cachedScript();
    expect(readCache(cache, script)).toEqual(CACHE);
  });

  it.each([
    ['another release of Node', process.versions.node],
    ['another build of V8', process.versions.v8],
    ['another processor', process.arch],
    ['another binary', JSON.stringify(process.execPath).slice(1, -1)],
  ])('is not given to %s', (_, ours) => {
    const { script, cache } = cachedScript();
    const { atime, mtime } = statSync(cache);
    writeFileSync(cache, readFileSync(cache, 'utf8').replace(`"${ours}"`, `"${ours}1"`));
    utimesSync(cache, atime, mtime);
    expect(readCache(cache, script)).toBeUndefined();
  });

  it('is not used for a script that has changed, even to one of the same length', () => {
    const { script, cache } = cachedScript();
    writeFileSync(script, '2 + 2');
    utimesSync(script, 0, 0);
    expect(readCache(cache, script)).toBeUndefined();
  });

  it('is written by the first run, written again once it is damaged, and completed by a long run', () => {
    const space = workspace({
      'loop.asm':
        ' org 0ff0000h\n ld (WDMOD),0\n ld (WDCR),0b1h\nloop: inc 1,xwa\n jr loop\n org 0ffff00h\n dl 0ff0000h\n',
    });
    const filter = (path) => !path.endsWith('.cache');
    for (const path of ['dist/cli', 'dist/command', 'package.json']) {
      cpSync(join(projectRoot, path), space.path(path), { recursive: true, filter });
    }
    const args = ['dist/cli/main.js', 'run', 'loop.asm', '--time'];
    const run = (time = '1us') => spawnSync(process.execPath, [...args, time], { cwd: space.folder }).status;
    const script = space.path('dist/command/bundle.js');

    expect(run()).toBe(0);
    const cache = `${script}.${process.version}.cache`;
    writeFileSync(cache, readFileSync(cache).fill(0xff, 4096, 8192));
    expect(readCache(cache, script)).toBeUndefined();
    expect(run()).toBe(0);
    expect(readCache(cache, script).isComplete).toBe(false);
    expect(run('10s')).toBe(0);
    expect(readCache(cache, script).isComplete).toBe(true);
  });
});
