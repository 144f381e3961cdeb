// What a user's bundler takes from the package.
import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { workspace } from '../cli/command.js';

/** The files that end up in the bundle of a program, and what the bundle prints. */
function bundle(program) {
  const space = workspace({ 'main.js': program });
  space.linkPackage();
  const options = { entryPoints: [space.path('main.js')], outfile: space.path('out.mjs'), format: 'esm' };
  const { outputs } = buildSync({ ...options, bundle: true, metafile: true }).metafile;
  const files = Object.keys(Object.values(outputs)[0].inputs).join('\n');
  return { files, printed: execFileSync(process.execPath, [options.outfile], { encoding: 'utf8' }).trim() };
}

const ONLY_ON = {
  Tmp91c829: [/generated\/chip\.js/],
  Tmp91fy42: [/tmp91fy42\/chip\.js/, /runtime\/peripherals\/flash/],
  Tmp91c815: [/tmp91c815\/chip\.js/, /runtime\/peripherals\/lcd/],
};

describe('a bundle', () => {
  it.each(Object.keys(ONLY_ON))('of %s has no other chip, and no tool', (name) => {
    const { files, printed } = bundle(
      `import { ${name} } from 'tlcs900'; console.log(new ${name}().sfr.WDMOD.peek());`,
    );
    expect(printed).toBe('128');
    for (const [chip, patterns] of Object.entries(ONLY_ON))
      for (const pattern of patterns) expect(pattern.test(files), String(pattern)).toBe(chip === name);
    expect(files).not.toContain('runtime/tools/');
  });

  it('of Machine has every chip', () => {
    const { printed } = bundle(`import { Machine } from 'tlcs900';
      console.log(['tmp91c829', 'tmp91fy42', 'tmp91c815'].map((name) => new Machine(name).sfr.INTES0.address).join());`);
    expect(printed).toBe('156,156,152');
  });

  it('says what to import if a chip is named but left out', () => {
    const { printed } = bundle(`import { assemble, InputError } from 'tlcs900';
      try { assemble('', { chip: 'tmp91fy42' }); } catch (error) { console.log(error instanceof InputError, error.message); }`);
    expect(printed).toMatch(/^true .*import Tmp91fy42/);
  });
});
