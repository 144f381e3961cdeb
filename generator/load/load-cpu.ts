import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'node:path';
import type { CpuFiles } from '../cpu/cpu-files.js';
import { pathIn } from '../../common/node/paths.js';
import type { Place } from '../../common/reporter.js';
import { packagePath } from '../package-root.js';
import { readSpecFile, type SpecFiles } from './spec-files.js';
import { describeSystemError } from '../../common/node/system-error.js';

/** The names allowed for a file of instructions. They are limited because a generated module gets the same name. */
const GROUP_FILE = /^\w[\w-]*\.json$/;

/** Whether the folder holds the same files as the package's spec/cpu/, byte for byte, and all of them would be read. */
export function hasBuiltInCpu(folder: string): boolean {
  const isSame = (name: string): boolean =>
    readFileSync(packagePath('spec', 'cpu', name)).equals(readSpecFile(pathIn(folder, name)));
  try {
    const groups = readdirSync(pathIn(folder, 'instructions'));
    return (
      groups.length === readdirSync(packagePath('spec', 'cpu', 'instructions')).length &&
      groups.every((name) => GROUP_FILE.test(name) && isSame(`instructions/${name}`)) &&
      ['core.json', 'addressing.json'].every(isSame)
    );
  } catch {
    return false;
  }
}

/** Loads the files in a CPU's folder. Returns undefined unless all of them pass their schemas. */
export function loadCpu(files: SpecFiles, folder: string, namedAt: Place): CpuFiles | undefined {
  const groupFolder = pathIn(folder, 'instructions');
  let names: string[];
  files.layers.set(groupFolder, files.layerOf(namedAt));
  try {
    names = readdirSync(groupFolder);
  } catch (error) {
    files.error('unreadable-file', namedAt, `cannot read ${groupFolder}: ${describeSystemError(error as Error)}`);
    return undefined;
  }
  const groups = names.filter((name) => GROUP_FILE.test(name));
  // Editors keep files of their own under names that start with a dot.
  for (const name of names.filter((other) => /^[^.].*\.json$/i.test(other) && !groups.includes(other))) {
    files.warning('unread-file', namedAt, `${pathIn(groupFolder, name)} is not read, because of its name`, {
      hint: 'name it with letters, digits, - and _, followed by .json',
    });
  }
  const known = files.problems.length;
  const cpu = {
    core: files.load(pathIn(folder, 'core.json'), 'cpu-core', namedAt),
    addressing: files.load(pathIn(folder, 'addressing.json'), 'addressing', namedAt),
    instructions: Object.fromEntries(
      groups.sort().map((name) => [parse(name).name, files.load(pathIn(groupFolder, name), 'instructions', namedAt)]),
    ),
  };
  return files.problems.length === known ? (cpu as unknown as CpuFiles) : undefined;
}
