import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot } from '../cli/command.js';
import { blocksIn, promisedOutput } from '../markdown.js';
import { fullRun } from '../outside-tools.js';
import { freshClone, gitUrl, INSTALL_TIMEOUT, installedProject, packedTarball } from './install.js';

const GREETING = 'Hello from the TMP91C829!';

const readme = blocksIn(readFileSync(join(projectRoot, 'README.md'), 'utf8'));
const inReadme = (wanted) => readme.filter(({ language }) => language === wanted).map(({ code }) => code);
const [program] = inReadme('ts');

const files = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, module: 'nodenext', lib: ['es2023'], types: ['node'] },
    files: ['main.ts', 'mistakes.ts', 'my-chip/index.ts'],
  }),
  'main.ts': program,
  'mistakes.ts': `
    import { Tmp91c829 } from 'tlcs900';
    import { validate } from 'tlcs900/generator';

    const mcu = new Tmp91c829();
    // @ts-expect-error The register is write-only.
    mcu.sfr.TA0REG.read();
    // @ts-expect-error There is no such pin.
    mcu.pins.P76.drive(1);
    // @ts-expect-error It is internal.
    mcu.system;
    // @ts-expect-error There is no such option.
    validate({ against: 1 });`,
};

/** The folders of other releases of Node, which .ci/run installs. */
const OTHER_NODES = process.env.TLCS900_OTHER_NODES?.split(delimiter).filter(Boolean) ?? [];

// Without its own copy, npx must fail rather than fetch a package of that name.
const NO_FETCH = { npm_config_yes: 'false' };

function followReadme(options) {
  const project = installedProject({ ...options, tools: ['typescript', '@types/node'], files });
  const { sh, path } = project;
  expect(readdirSync(path('node_modules/tlcs900/dist/command')).join()).not.toMatch(/\.cache|stamps/);
  expect(sh(['set -e', ...inReadme('sh')].join('\n'), NO_FETCH)).toContain(GREETING);
  sh('npx tsc', NO_FETCH);
  expect(sh('node main.js').trim().split('\n')).toEqual(promisedOutput(program));
  return project;
}

describe.skipIf(!fullRun)('the package', { timeout: INSTALL_TIMEOUT }, () => {
  it.each([
    ['npm pack', packedTarball],
    ['a git URL', gitUrl],
  ])("from %s lets an empty project run the README's commands and code, with types", (_, source) => {
    followReadme({ source: source() });
  });

  it.each(OTHER_NODES)('does so under the Node in %s, and goes on when Node is changed', (nodeFolder) => {
    const { sh } = followReadme({ nodeFolder });
    expect(sh('node --version').trim()).not.toBe(process.version);
    for (const node of [process.execPath, 'node', process.execPath]) {
      expect(sh(`"${node}" node_modules/.bin/tlcs900 run examples/demo.asm`)).toContain(GREETING);
    }
  });
});

describe.skipIf(!fullRun)('on a fresh clone', { timeout: INSTALL_TIMEOUT }, () => {
  it('`npm start` alone runs the demo', () => {
    expect(freshClone().sh('npm start')).toContain(GREETING);
  });

  it('`npm test` alone runs the tests, those of the command included', () => {
    const output = freshClone().sh('npm test -- test/cli/run.test.ts -t demo', { TLCS900_FULL_TESTS: '' });
    expect(output).toMatch(/1 passed/);
  });
});
