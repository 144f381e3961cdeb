import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { projectRoot } from '../cli/command.js';

it('examples/boot-download loads its program through the boot ROM, and starts it', () => {
  const output = execFileSync(process.execPath, ['examples/boot-download/host.mjs'], { cwd: projectRoot });
  expect(String(output)).toBe('loader FRM1, clock code 6\nthe sum is right\nHello from RAM\n');
});
