// A program written against a release keeps working. The files of data/releases are never replaced: if this fails, a
// change has broken users' programs.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readChip } from '../../generator/index.js';
import { assemble } from '../../runtime/index.js';
import { projectRoot, tlcs900, workspace } from '../cli/command.js';
import { fullRun } from '../outside-tools.js';
import { INSTALL_TIMEOUT, installedProject } from '../package/install.js';
import { busyMachine, SNAPSHOTS } from '../runtime/busy-machine.js';
import { ENGINES } from '../runtime/firmware.js';
import { flagsIn } from './flags.js';
import { typeBreaks } from './type-breaks.js';

const RELEASES = join(projectRoot, 'test/data/releases');

/** The published check value of CRC-8/SMBUS, which the example's peripheral works out. */
const CRC = 'F4 { SUM: 244 }\n';

describe.each(readdirSync(RELEASES))('of the release in %s', (name) => {
  const { help, files } = JSON.parse(gunzipSync(readFileSync(join(RELEASES, name))));

  it.each(['runtime', 'generator'])('the types that the %s exported still hold', (entry) => {
    const { path } = workspace(files);
    expect(typeBreaks(path(`types/${entry}/index.d.ts`), join(projectRoot, entry, 'index.ts'))).toEqual([]);
  });

  it.each(Object.keys(help))('%s still takes every flag', (command) => {
    const [released, present] = [help[command], tlcs900([command, '--help']).stdout].map(flagsIn);
    expect(released.length).toBeGreaterThan(2);
    expect(released.filter((flag) => !present.includes(flag))).toEqual([]);
  });

  it('a copy of the spec still validates, generates and runs', async () => {
    const space = workspace(files);
    const spec = 'spec/chips/tmp91c829.json';
    expect((await space.runInProcess(['validate', spec, '--strict'])).status).toBe(0);
    expect((await space.runInProcess(['generate', spec, '--out', 'copy'])).status).toBe(0);
    const { stdout } = space.tlcs900(['run', 'demo.asm', '--chip', spec, '--strict']);
    expect(stdout).toContain('Hello from the TMP91C829!');
  });

  it.each(ENGINES)('a generated module still drives every built-in peripheral on the %s', async (engine) => {
    const { path } = workspace(files);
    const { chip: released } = await import(path('my-chip/index.ts'));
    const [actual, expected] = [released, readChip(path('my-chip.json'))].map((chip) => {
      const mcu = busyMachine({ engine }, chip);
      mcu.load(assemble(readFileSync(new URL('busy.asm', SNAPSHOTS)), { chip }));
      mcu.run('10ms');
      return [mcu.instructions, mcu.serial(0).outputBytes.length, mcu.serial(1).outputBytes.length];
    });
    expect(actual).toEqual(expected);
    expect(Math.min(...actual)).toBeGreaterThan(10);
  });

  it.runIf(fullRun)(
    'a program with its generated module still compiles against the package, and runs',
    () => {
      const { sh } = installedProject({ tools: ['typescript', '@types/node'], files });
      sh('npx tsc --strict --module nodenext --types node main.ts');
      expect(sh('node main.js')).toBe(CRC);
    },
    INSTALL_TIMEOUT,
  );
});
