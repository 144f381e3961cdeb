import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sourceOf } from '../runtime/firmware.js';
import { projectRoot, tlcs900, workspace } from './command.js';

const LIST_PACKAGES = `process.on('exit', () => console.log(Object.keys(require.cache).filter((path) => /node_modules/.test(path))));`;

/** Runs firmware on a copy of the whole spec, in which `from` is replaced by `to`. */
function runOnCopy(file, from, to) {
  const space = workspace({ 'fw.asm': sourceOf(' nop\n halt', { bare: true }), 'list.cjs': LIST_PACKAGES });
  cpSync(join(projectRoot, 'spec'), space.path('spec'), { recursive: true });
  const path = space.path(`spec/${file}`);
  writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
  const env = { ...process.env, NODE_OPTIONS: '--require ./list.cjs' };
  return tlcs900(['run', 'fw.asm', '--time', '1us', '--chip', 'spec/chips/tmp91c829.json'], { cwd: space.folder, env });
}

describe('run --chip', () => {
  it('loads no other package for a chip without problems', () => {
    expect(runOnCopy('chips/tmp91c829.json', '"10MHz"', '"12MHz"')).toMatchObject({ status: 0, stdout: '[]\n' });
  });

  it('checks a CPU that differs from the built-in one', () => {
    const { status, stderr } = runOnCopy('cpu/core.json', '"addressBits": 24', '"addressBits": 20');
    expect(status).toBe(2);
    expect(stderr).toContain('the emulator needs 24 address bits');
  });

  it('points into the files of a CPU that is the same as the built-in one', () => {
    const { stderr } = runOnCopy('chips/tmp91c829.json', /("RESET": \{[^}]*"vector": )"\w+"/, '$1"0xFC"');
    expect(stderr).toMatch(/cpu.core\.json:\d+:\d+ the CPU's vector is defined here/);
  });
});
