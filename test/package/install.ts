// The package as users get it. Installing needs the npm registry, so only a full run does it.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectRoot, workspace } from '../cli/command.js';

/** For a test that installs, in milliseconds. */
export const INSTALL_TIMEOUT = 600_000;

const NOT_CHECKED_IN = ['.git', 'dist', 'node_modules'];

// What an outer `npm test` has set would point the inner npm at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST|INIT_CWD)/.test(name)),
);

/** A workspace whose `sh` runs a command line as a user would type it, and gives its output or throws. */
function shellWorkspace(files, nodeFolder = undefined) {
  const node = nodeFolder && { PATH: nodeFolder + delimiter + env.PATH };
  const space = workspace(files);
  const sh = (command, variables = {}) => {
    const { status, stdout, stderr } = spawnSync(command, {
      shell: true,
      cwd: space.folder,
      env: { ...env, npm_config_prefer_offline: 'true', ...node, ...variables },
      encoding: 'utf8',
      timeout: INSTALL_TIMEOUT,
    });
    if (status !== 0) throw new Error(`${command} gave status ${status}:\n${stdout}${stderr}`);
    return stdout;
  };
  return { ...space, sh };
}

/** This checkout's files, with nothing installed or built. */
export function freshClone(files = {}) {
  const clone = shellWorkspace(files);
  const filter = (path) => !NOT_CHECKED_IN.includes(relative(projectRoot, path));
  cpSync(projectRoot, clone.folder, { recursive: true, filter });
  return clone;
}

/** A fresh clone that borrows this checkout's dependencies, and so needs no registry. */
export function linkedClone(files = {}) {
  const clone = freshClone(files);
  symlinkSync(join(projectRoot, 'node_modules'), clone.path('node_modules'), 'junction');
  return clone;
}

/** The path of what `npm pack` makes. It packs a copy, as other tests are using this checkout's dist/. */
export function packedTarball() {
  const clone = linkedClone();
  return clone.path(clone.sh('npm pack --silent').trim());
}

export function gitUrl() {
  const clone = freshClone();
  const git = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
  clone.sh(`git init --quiet && git add --all && ${git} commit --quiet --message test`);
  return `git+${pathToFileURL(clone.folder)}`;
}

/**
 * An empty project, for the length of one test, into which `source` is installed. `tools` are further packages, such
 * as `typescript`, at the versions that this project uses. `nodeFolder` holds another `node` and `npm` to use.
 */
export function installedProject({ source = packedTarball(), tools = [], files = {}, nodeFolder } = {}) {
  const { devDependencies } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  const project = shellWorkspace({ 'package.json': '{ "private": true, "type": "module" }', ...files }, nodeFolder);
  const packages = [source, ...tools.map((name) => `${name}@${devDependencies[name]}`)];
  project.sh(`npm install --no-audit --no-fund ${packages.map((text) => `"${text}"`).join(' ')}`);
  return project;
}
