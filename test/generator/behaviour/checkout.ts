// A copy of the spec, the lock and the runtime's source, to be edited as a user edits a clone.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { analyse, chipOrThrow } from '../../../generator/analyse.js';
import { LOCK_FILE, lockText } from '../../../generator/behaviour/lock.js';
import { BehaviourSource } from '../../../generator/behaviour/source.js';
import { builtInChips } from '../../../generator/load/built-in-files.js';
import { projectRoot } from '../../cli/command.js';
import { copySpec } from '../specs.js';

const LAYERS_WITH_BEHAVIOUR = ['cpu', 'machine', 'peripherals', 'api'];

let others;

/** The other built-in chips, unedited. The lock has the kinds that only they use. */
const otherChips = () =>
  (others ??= builtInChips()
    .slice(1)
    .map((name) => chipOrThrow(analyse(name))));

export function copyCheckout() {
  const copy = copySpec();
  for (const path of [...LAYERS_WITH_BEHAVIOUR.map((layer) => `runtime/${layer}`), LOCK_FILE]) {
    cpSync(join(projectRoot, path), copy.path(path), { recursive: true });
  }
  const check = (spec = copy.spec) => analyse(spec, { root: copy.folder });
  return {
    ...copy,
    analyse: check,
    errors: () => check().problems.filter(({ severity }) => severity === 'error'),
    /** Writes the lock as `generate` does. Throws if the spec has an error. */
    async writeLock() {
      copy.write(
        LOCK_FILE,
        await lockText(copy.folder, [chipOrThrow(check()), ...otherChips()], BehaviourSource.of(copy.folder)),
      );
    },
    /** Replaces text in a file, or in every file of a folder. */
    replace(path, from, to) {
      const names = /\.\w+$/.test(path) ? [''] : readdirSync(copy.path(path), { recursive: true });
      for (const file of names.map((name) => join(path, name)).filter((name) => /\.(ts|json)$/.test(name))) {
        const text = copy.read(file);
        if (text.includes(from)) copy.write(file, text.replaceAll(from, to));
      }
    },
  };
}
