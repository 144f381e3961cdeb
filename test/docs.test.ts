// Every `sh`, `ts` and `js` block of the docs runs, page by page, in a project that has the package installed.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { commandPath, generatorVariables, projectRoot, workspace } from './cli/command.js';
import { blocksIn, promisedOutput } from './markdown.js';

const read = (page) => readFileSync(join(projectRoot, page), 'utf8');
const pages = readdirSync(join(projectRoot, 'docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name))
  .concat('README.md', 'CONTRIBUTING.md');

const AS_JAVASCRIPT = { bundle: true, packages: 'external', platform: 'node', format: 'esm', target: 'node20' };
const SESSION = /^\$ (tlcs900 debug .*)\n/;
const PROMPTED = /^\(tlcs900\) (.*\n)/gm;
const isExample = ({ language, code }) => ['sh', 'ts', 'js'].includes(language) || SESSION.test(code);

function project() {
  const space = workspace({ 'package.json': '{ "type": "module" }' });
  cpSync(join(projectRoot, 'examples'), space.path('examples'), { recursive: true });
  mkdirSync(space.path('node_modules/.bin'), { recursive: true });
  space.linkPackage();
  symlinkSync(join(projectRoot, 'node_modules/vitest'), space.path('node_modules/vitest'));
  symlinkSync(commandPath, space.path('node_modules/.bin/tlcs900'));
  const folders = [space.folder, projectRoot].map((folder) => join(folder, 'node_modules/.bin'));
  const env = { PATH: [...folders, process.env.PATH].join(delimiter), HOME: space.folder, NO_COLOR: '1' };
  const sh = (script, input = '') => {
    const { status, stdout, stderr } = spawnSync('sh', ['-ec', script], {
      cwd: space.folder,
      env: { ...env, ...generatorVariables(script) },
      input,
    });
    expect(status, `${script}\n${stdout}${stderr}`).toBe(0);
    return String(stdout);
  };
  return { ...space, sh };
}

function run({ sh, write, path }, { language, code }) {
  if (language === 'sh') return void sh(code.replaceAll('npx ', ''));
  if (language === 'text') {
    const commands = Array.from(code.matchAll(PROMPTED), ([, command]) => command).join('');
    return expect(sh(SESSION.exec(code)[1], commands)).toBe(code.replace(SESSION, '').replace(PROMPTED, ''));
  }
  const isTest = code.includes("from 'vitest'");
  write(isTest ? 'example.test.ts' : 'example.ts', code);
  // Plain Node starts much sooner than tsx does.
  if (!isTest) buildSync({ ...AS_JAVASCRIPT, entryPoints: [path('example.ts')], outfile: path('example.js') });
  const output = sh(isTest ? 'vitest run' : 'node example.js');
  for (const text of promisedOutput(code)) expect(output).toContain(text);
}

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

describe('the docs', () => {
  const withExamples = pages.filter((page) => blocksIn(read(page)).some(isExample));

  it.skipIf(process.platform === 'win32').each(withExamples)('have examples that work: %s', (page) => {
    const space = project();
    for (const block of blocksIn(read(page)).filter(isExample)) run(space, block);
  });

  it('link only to files and headings that exist', () => {
    const broken = pages.flatMap((page) =>
      Array.from(read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)).flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        const anchors = () => Array.from(read(target).matchAll(/^#+ (.*)/gm), ([, heading]) => anchorOf(heading));
        return existsSync(join(projectRoot, target)) && (!anchor || anchors().includes(anchor)) ? [] : page + link;
      }),
    );
    expect(broken).toEqual([]);
  });
});
