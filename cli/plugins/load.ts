// Imports one plugin and checks its exports.
import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { callback, isObject, recordOf } from '../../common/arguments/checks.js';
import { InputError } from '../../common/input-error.js';
import { explainSystemErrors } from '../../common/node/system-error.js';
import type { SourceLocation } from '../../common/problem.js';
import { closestName } from '../../common/suggest.js';
import type { AnyMachine, MachineOptions } from '../../runtime/entries/machine.js';
import { readInputFile } from '../files.js';
import { blame, findSyntaxError, PluginError, type PluginFile } from './errors.js';

type Exports = Readonly<Record<string, unknown>>;

/** Node's `import()`. The bundle is a vm.Script and has none of its own, so cli/launch.ts passes it in. */
declare const importModule: (url: string) => Promise<Exports>;

export interface Plugin extends PluginFile {
  readonly peripherals: NonNullable<MachineOptions['peripherals']>;
  readonly setup: ((mcu: AnyMachine) => unknown) | undefined;
}

/** The exports that the command uses, with the `typeof` of each. */
const EXPORT_TYPES = { peripherals: 'object', setup: 'function' };
const EXPORT_EXAMPLES = "'export const peripherals = { ... }' or 'export function setup(mcu) { ... }'";

const SYNTAX_CHECK_TIMEOUT_MILLISECONDS = 10_000;

/** Checks the file without running it, and notes it as an input, so that no output can overwrite it. */
export function findPluginFile(path: string): PluginFile {
  const realPath = explainSystemErrors(`${path}: cannot read`, () => realpathSync(path));
  // Only some releases of Node can import TypeScript, and a plugin must work on all of them.
  if (/\.[cm]?tsx?$/i.test(realPath)) {
    throw new InputError(`${path}: a plugin is JavaScript; compile this file with tsc, and name the output`);
  }
  if (!/\.[cm]?js$/.test(realPath)) {
    throw new InputError(`${path}: a plugin is an ES module, in a file whose name ends in .mjs or .js`);
  }
  readInputFile(path);
  return { path, realPath };
}

/**
 * Node gives the place of a module's syntax error only when the error ends the process. So a child process imports
 * the plugin again. Its first import exits, which happens after all modules are parsed and before any other one runs.
 */
async function locateSyntaxError(url: string): Promise<SourceLocation | undefined> {
  const { spawnSync } = await import('node:child_process');
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '--no-warnings'], {
    input: `import 'data:text/javascript,process.exit()'; import ${JSON.stringify(url)};`,
    encoding: 'utf8',
    timeout: SYNTAX_CHECK_TIMEOUT_MILLISECONDS,
  });
  return findSyntaxError(stderr ?? '');
}

function adviceFor({ message }: Error): string | undefined {
  if (/Cannot find package 'tlcs900'/.test(message)) return "run 'npm install tlcs900' in the plugin's project";
  if (/Unexpected token 'export'|import statement outside a module|await is only valid/.test(message)) {
    return 'Node reads a .js file as an ES module if its package.json has "type": "module"; or rename it to .mjs';
  }
  return undefined;
}

async function importPlugin(file: PluginFile): Promise<Exports> {
  const url = pathToFileURL(file.realPath).href;
  try {
    return await importModule(url);
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const place =
      error instanceof SyntaxError
        ? (findSyntaxError(String(error.stack)) ?? (await locateSyntaxError(url)))
        : undefined;
    const { message } = blame([file], error, place && [place]);
    const advice = adviceFor(error);
    throw new PluginError(advice ? `${message}\n  hint: ${advice}` : message);
  }
}

/** A plugin may export other things too, but not something that is clearly meant as one of our two exports. */
function checkExportNames(exports: Exports, path: string): void {
  const missing = Object.entries(EXPORT_TYPES).filter(([name]) => exports[name] === undefined);
  const hasNeither = missing.length === Object.keys(EXPORT_TYPES).length;
  const byDefault = exports.default;
  const isInDefault = ([name]: [string, string]): boolean =>
    isObject(byDefault) ? name in byDefault : typeof byDefault === 'function' && byDefault.name === name;
  for (const [name, type] of missing) {
    const misspelt = Object.keys(exports).find((other) => typeof exports[other] === type && closestName(other, [name]));
    if (misspelt) throw new PluginError(`${path}: the export ${misspelt} is not used; did you mean ${name}?`);
  }
  if (byDefault !== undefined && (hasNeither || missing.some(isInDefault))) {
    throw new PluginError(`${path}: a default export is not used; write ${EXPORT_EXAMPLES}`);
  }
  if (hasNeither) throw new PluginError(`${path}: it exports neither peripherals nor setup; write ${EXPORT_EXAMPLES}`);
}

/** The library checks the classes when it builds the machine. */
const peripheralsByKind = recordOf('classes by kind, such as { Crc }', () => undefined);

export async function loadPlugin(file: PluginFile): Promise<Plugin> {
  const exports = await importPlugin(file);
  checkExportNames(exports, file.path);
  const { peripherals = {}, setup } = exports;
  peripheralsByKind(peripherals, 'the export peripherals');
  if (setup !== undefined) callback(setup, 'the export setup');
  return { ...file, peripherals, setup } as Plugin;
}
