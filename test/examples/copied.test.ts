// The README has users copy examples/ into a project of their own, which `npm init` makes a CommonJS one.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot, workspace } from '../cli/command.js';

function projectWithExamples() {
  const space = workspace({ 'package.json': '{ "type": "commonjs" }' });
  space.linkPackage();
  cpSync(join(projectRoot, 'examples'), space.path('examples'), { recursive: true });
  return space;
}

describe('a copy of the examples', () => {
  it('has a boot download that runs', () => {
    const { folder } = projectWithExamples();
    const output = execFileSync(process.execPath, ['examples/boot-download/host.mjs'], { cwd: folder });
    expect(String(output)).toContain('Hello from RAM');
  });

  it('names only schemas that exist', () => {
    const examples = projectWithExamples().path('examples');
    const schemas = readdirSync(examples, { recursive: true })
      .filter((name) => name.endsWith('.json'))
      .flatMap((name) => {
        const { $schema } = JSON.parse(readFileSync(join(examples, name), 'utf8'));
        return $schema ? [join(examples, dirname(name), $schema)] : [];
      });
    expect(schemas).not.toEqual([]);
    expect(schemas.filter((path) => !existsSync(path))).toEqual([]);
  });
});
