// Runs the built `tlcs900` command, and gives each test a temporary folder to run it in.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { fullRun } from '../outside-tools.js';
import { runInProcess } from './in-process.js';

export const projectRoot = join(import.meta.dirname, '../..');
export const commandPath = join(projectRoot, 'dist/cli/main.js');

/** Lets a command that generates a module share Prettier's results. A full run starts it exactly as a user does. */
export function generatorVariables(command) {
  if (fullRun || !/\bgenerate\b/.test(command)) return {};
  const preload = JSON.stringify(join(projectRoot, 'test/setup/use-cached-prettier.cjs'));
  return { NODE_OPTIONS: `--require ${preload}`, TLCS900_PRETTIER_CACHE: process.env.TLCS900_PRETTIER_CACHE };
}

const envFor = (command) => ({ ...process.env, ...generatorVariables(command) });

/** Runs the built command to its end. `options` are those of `spawnSync`, such as `cwd` and `input`. */
export function tlcs900(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [commandPath, ...args], {
    timeout: 100_000,
    maxBuffer: 1 << 28,
    env: envFor(args[0]),
    ...options,
  });
  return { status, stdout: String(stdout), stderr: String(stderr), bytes: stdout };
}

/** Collects the output of a running process, and kills the process when the test ends. */
export function follow(child) {
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name]?.on('data', (bytes) => (output[name] += bytes.toString('latin1')));
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...output })));
  onTestFinished(() => void child.kill('SIGKILL'));

  /** Resolves with the match once the stream `name` has printed text that matches `pattern`. */
  const waitFor = (name, pattern) =>
    new Promise((resolve, reject) => {
      const check = () => {
        if (!pattern.test(output[name])) return;
        child[name].off('data', check);
        resolve(pattern.exec(output[name]));
      };
      child[name].on('data', check);
      check();
      ended.then(() => reject(new Error(`ended without ${pattern}: ${JSON.stringify(output)}`)));
    });
  return { child, output, ended, waitFor };
}

/** A folder that holds `files` for the length of one test, and in which the command runs. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tlcs900-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    path,
    write,
    /** Lets code in the folder import `tlcs900`, as if the package were installed there. */
    linkPackage() {
      mkdirSync(path('node_modules'), { recursive: true });
      symlinkSync(projectRoot, path('node_modules/tlcs900'), 'junction');
    },
    read: (name) => readFileSync(path(name), 'utf8'),
    readJson: (name) => JSON.parse(readFileSync(path(name), 'utf8')),
    tlcs900: (args, options) => tlcs900(args, { cwd: folder, ...options }),
    runInProcess: (args) => runInProcess(args, folder),
    /** Runs a shell script, in which `tlcs900` is the command. */
    sh(script, options) {
      const preamble = `tlcs900() { "${process.execPath}" "${commandPath}" "$@"; }\n`;
      return spawnSync('sh', ['-c', preamble + script], {
        cwd: folder,
        encoding: 'utf8',
        env: envFor(script),
        timeout: 100_000,
        ...options,
      });
    },
    start: (args, options) =>
      follow(spawn(process.execPath, [commandPath, ...args], { cwd: folder, env: envFor(args[0]), ...options })),
  };
}
