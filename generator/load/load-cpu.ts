import { readdirSync } from 'node:fs';
import { parse } from 'node:path';
import type { CpuFiles } from '../cpu/cpu-files.js';
import { pathIn } from '../files/paths.js';
import type { Place } from '../reporter.js';
import { causeOf, type SpecFiles } from './spec-files.js';

/** The CPU's files, if all of them pass their schemas. */
export function loadCpu(files: SpecFiles, folder: string, namedAt: Place): CpuFiles | undefined {
  const groupFolder = pathIn(folder, 'instructions');
  let groups: string[];
  try {
    groups = readdirSync(groupFolder).filter((name) => /^\w[\w-]*\.json$/.test(name));
  } catch (error) {
    files.error('unreadable-file', namedAt, `cannot read ${groupFolder}: ${causeOf(error)}`);
    return undefined;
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
