// Brings a checkout up to date, skipping what is current: node build.js [install | bundle | types | check].
// Each step includes the steps before it, and the default is types.
// This file runs before the install, so its static imports must be Node's own modules.
import { execSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE_FOLDERS = ['cli', 'common', 'generated', 'generator', 'runtime'];
const SETTINGS = ['build.js', 'package.json', 'tsconfig.json', 'tsconfig.types.json'];
const COMMAND = 'dist/cli/main.js';

// The build prints only on standard error. Standard output is left to the command that runs after the build.
const QUIET = { stdio: ['ignore', process.stderr, process.stderr] };

function install() {
  // Look for esbuild, because an install without the development tools also leaves a node_modules folder.
  if (!existsSync('node_modules/esbuild'))
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', QUIET);
}

const filesIn = (folders) =>
  folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => statSync(path).isFile());

function fingerprint() {
  const hash = createHash('sha256');
  for (const path of [...SETTINGS, ...filesIn(SOURCE_FOLDERS).sort()]) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

async function whenStale(name, outputs, make) {
  const stamp = `dist/.${name}`;
  const sources = fingerprint();
  if ([stamp, ...outputs].every(existsSync) && readFileSync(stamp, 'utf8') === sources) return;
  for (const path of [stamp, ...outputs]) rmSync(path, { recursive: true, force: true });
  await make();
  writeFileSync(stamp, sources);
}

/** generated/ has copies of a few files of common/. A bundle needs each of them only once. */
const withoutCopies = {
  name: 'without-copies',
  setup(plugin) {
    plugin.onResolve({ filter: /^\.\/common\// }, ({ path }) => ({ path: resolve(path.replace(/\.js$/, '.ts')) }));
  },
};

/** The chip's tables are plain data, which V8 reads faster as JSON than as object literals. */
const tablesAsJson = {
  name: 'tables-as-json',
  setup(plugin) {
    plugin.onLoad(
      { filter: /[\\/]generated[\\/](chips[\\/]\w+[\\/])?(layouts|wiring|cpu[\\/]forms)[\\/][^\\/]+$/ },
      async ({ path }) => {
        const { outputFiles } = await plugin.esbuild.build({
          entryPoints: [path],
          bundle: true,
          format: 'esm',
          write: false,
        });
        const tables = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
        const asJson = ([name, table]) =>
          `export const ${name} = /* @__PURE__ */ JSON.parse(${JSON.stringify(JSON.stringify(table))});`;
        return { contents: Object.entries(tables).map(asJson).join('\n') };
      },
    );
  },
};

// Less text is parsed sooner. Names are kept, so that stack traces stay readable.
const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
const BUNDLE = { bundle: true, platform: 'node', target: 'node20', plugins: [withoutCopies, tablesAsJson], ...COMPACT };

/** The library's two entries must throw the same class of error. They share no other file, since each takes a millisecond. */
const sharingInputError = {
  name: 'sharing-input-error',
  setup(plugin) {
    plugin.onResolve({ filter: /\/input-error\.js$/ }, () => ({ path: '../chunks/input-error.js', external: true }));
  },
};

/** Leaves each import as it is, except that all modules use one copy of common/, and the shared `InputError`. */
const asModules = {
  name: 'as-modules',
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      if (kind === 'entry-point') return undefined;
      const source = relative('.', resolve(resolveDir, path)).replace(/^generated.support.(?=common)/, '');
      const target = source.endsWith('input-error.js') ? '../chunks/input-error.js' : source;
      const specifier = relative(resolveDir, target).replaceAll('\\', '/');
      return { path: specifier.startsWith('.') ? specifier : `./${specifier}`, external: true };
    });
  },
};

/** The library once more, file by file, for users' bundlers. They can then leave out the chips and tools not in use. */
function buildModules(build) {
  const isLeftOut = /^(common.node|generated.support.common|runtime.entries)\b/;
  const entryPoints = filesIn(['common', 'generated', 'runtime']).filter(
    (path) => path.endsWith('.ts') && !isLeftOut.test(path),
  );
  const options = { entryPoints, outbase: '.', outdir: 'dist/modules', format: 'esm', target: 'es2022' };
  return build({ ...options, bundle: true, plugins: [asModules] });
}

function bundleLibrary(build) {
  const library = { ...BUNDLE, outbase: '.', outdir: 'dist', packages: 'external', format: 'esm' };
  const entry = { ...library, plugins: [sharingInputError, ...BUNDLE.plugins] };
  return Promise.all([
    build({ ...library, entryPoints: { 'chunks/input-error': 'common/input-error.ts' } }),
    build({ ...entry, entryPoints: ['runtime/index.ts'] }),
    buildModules(build),
    build({ ...entry, entryPoints: ['generator/index.ts'], splitting: true, chunkNames: 'chunks/[name]-[hash]' }),
  ]);
}

/** Replaces two of Node's modules, each of which takes milliseconds to load. */
const withoutSlowModules = {
  name: 'without-slow-modules',
  setup(plugin) {
    // Commander imports child_process, which loads the network modules, for a feature that we do not use.
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'stub', pluginData: '' } : undefined,
    );
    // The bundle has a `require` already.
    plugin.onResolve({ filter: /^node:module$/ }, ({ path }) => ({
      path,
      namespace: 'stub',
      pluginData: 'export const createRequire = () => require;',
    }));
    plugin.onLoad({ filter: /./, namespace: 'stub' }, ({ pluginData }) => ({ contents: pluginData }));
  },
};

/** Leaves out the imports that only a command line accepted by `needsGenerator` (cli/generator-use.ts) can reach. */
const withoutGenerator = {
  name: 'without-generator',
  setup(plugin) {
    const filter = /\/(commands\/(generate|validate|export)|entries\/chip-file)\.js$/;
    plugin.onResolve({ filter }, ({ path }) => ({ path, external: true }));
  },
};

/** Bundles the command as one CommonJS function, which cli/launch.ts calls. Node starts that faster than ES modules. */
async function bundleCommand(build) {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const licence = readFileSync('node_modules/commander/LICENSE', 'utf8');
  const command = {
    ...BUNDLE,
    entryPoints: ['cli/main.ts'],
    external: Object.keys(dependencies),
    plugins: [...BUNDLE.plugins, withoutSlowModules],
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname', COMMAND_FOLDER: '__dirname' },
    banner: { js: '(function (require, __filename, __dirname, importModule, cachePlan) {' },
    footer: { js: `})\n/* This file includes Commander.js.\n\n${licence}*/` },
  };
  await build({ ...command, outfile: 'dist/command/bundle.js', plugins: [...command.plugins, withoutGenerator] });
  await build({ ...command, outfile: 'dist/command/with-generator.js' });
  await build({ ...BUNDLE, entryPoints: ['cli/launch.ts'], outfile: COMMAND });
  writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
}

/**
 * Fills the caches, so that the user's first run is fast: the comparison of the build with spec/, and the bytecode. A
 * failure here does not fail the build.
 */
function warmUp() {
  const image = 'dist/command/example.hex';
  const env = { ...process.env, TLCS900_EXTEND_CACHE: '1' };
  const tlcs900 = (args) => spawnSync(process.execPath, [COMMAND, ...args], { env, timeout: 30_000 });
  // Between them, these examples use the translator, interrupts, micro DMA and most peripherals.
  for (const example of ['demo', 'adc-dma', 'pwm', 'scheduler']) {
    tlcs900(['asm', `examples/${example}.asm`, '-o', image]);
    for (const chip of [[], ['--chip', 'spec/chips/tmp91c829.json']])
      tlcs900(['run', image, '--time', '200ms', ...chip]);
  }
  rmSync(image, { force: true });
}

function bundle() {
  return whenStale(
    'bundle',
    ['chunks', 'cli', 'command', 'generator', 'modules', 'runtime'].map((name) => `dist/${name}`),
    async () => {
      const { build } = await import('esbuild');
      await Promise.all([bundleLibrary(build), bundleCommand(build)]);
      warmUp();
    },
  );
}

function compile(project, failure) {
  if (spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '--project', project], QUIET).status === 0)
    return;
  console.error(failure);
  process.exit(1);
}

function types() {
  return whenStale('types', ['dist/types'], () => compile('tsconfig.types.json', 'error: the types were not written'));
}

/** The generator checks only the names that the handwritten code uses. The compiler also finds an incomplete edit. */
function check() {
  const failure =
    'error: the handwritten code does not fit generated/; mend the places above, or undo the edit to spec/';
  return whenStale('check', [], () => compile('tsconfig.json', failure));
}

process.chdir(dirname(fileURLToPath(import.meta.url)));
for (const step of [install, bundle, types, check]) {
  await step();
  if (step.name === (process.argv[2] ?? 'types')) break;
}
