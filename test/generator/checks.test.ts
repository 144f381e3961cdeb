import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CHECK_CODES } from '../../generator/check/codes.js';
import { projectRoot } from '../cli/command.js';
import { CASES } from './check-cases.js';
import { derive } from './specs.js';

it.each(CASES)('%s is reported at the line with %s, and its near miss passes', (code, marker, failing, nearMiss) => {
  const problemsOf = (changes) => derive(changes).diagnostics({ advice: true });
  const found = problemsOf(failing).find((problem) => problem.code === code && problem.sourceLine.includes(marker));
  // An unused function is reported in the inherited file, which defines it.
  expect(found?.file).toMatch(code === 'unused-function' ? /tmp91c829/ : /my-chip/);
  expect(problemsOf(nearMiss).filter((problem) => problem.code === code || problem.severity !== 'info')).toEqual([]);
});

describe('every check', () => {
  const read = (path) => readFileSync(join(projectRoot, path), 'utf8');

  it('has a test', () => {
    const tests = readdirSync(join(projectRoot, 'test/generator'), { recursive: true }).filter((file) =>
      file.endsWith('.ts'),
    );
    const text = tests.map((file) => read(`test/generator/${file}`)).join();
    expect(CHECK_CODES.filter((code) => !text.includes(`'${code}'`))).toEqual([]);
  });

  it('is explained in the docs', () => {
    expect(CHECK_CODES.filter((code) => !read('docs/validation.md').includes(`\`${code}\``))).toEqual([]);
  });

  it('can be switched off by its code', () => {
    const documented = Array.from(
      read('docs/validation.md').matchAll(/^\| `([a-z-]+)`.*?\| [EWI] /gm),
      ([, code]) => code,
    );
    const codes = [...CASES.map(([code]) => code), ...documented];
    expect(documented).toContain('register-overlap');
    expect(codes.filter((code) => !CHECK_CODES.includes(code))).toEqual([]);
  });
});
