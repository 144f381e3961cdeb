// Knows whether spec/ still describes the built-in chips. It warns a developer who has edited spec/ in a checkout and
// has not run the generator since.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { CHIP_NAMES, type ChipDescription, loadBuiltInChip } from '../runtime/entries/chips.js';

// This code runs from the bundle in dist/command/. The generator's way to find the package root would slow every start.
const ROOT = join(import.meta.dirname, '../..');
const SPEC = join(ROOT, 'spec');

/** Holds the text of the spec as it was when it last matched this build. Each build writes the file anew. */
const MATCHED_SPEC = join(import.meta.dirname, 'matched-spec.txt');

/** Holds the sizes and times that the spec's files had then. They are quicker to compare, but a copy changes them. */
const MATCHED_STAMPS = join(import.meta.dirname, 'matched-stamps.txt');

/** The name and the description of every JSON file below the folder. */
function describeFiles(describe: (path: string) => string, folder = SPEC): string {
  let text = '';
  for (const name of readdirSync(folder).sort()) {
    const path = `${folder}/${name}`;
    if (/\.json$/i.test(name)) text += name + describe(path);
    else if (statSync(path).isDirectory()) text += `${name}/${describeFiles(describe, path)}/`;
  }
  return text;
}

const specText = (): string => describeFiles((path) => readFileSync(path, 'utf8'));

const specStamps = (): string =>
  describeFiles((path) => {
    const { size, ctimeMs } = statSync(path);
    return ` ${size} ${ctimeMs}\n`;
  });

function unlessFails<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const asData = (chip: ChipDescription): unknown => JSON.parse(JSON.stringify(chip));

/** Node's `import()`, which cli/launch.ts passes in. */
declare const importModule: (url: string) => Promise<unknown>;

/** This bundle may have no generator of its own, so the library's is used. */
async function matchesSpec(): Promise<boolean> {
  const url = pathToFileURL(join(ROOT, 'dist/generator/index.js')).href;
  const { readChip } = (await importModule(url)) as typeof import('../generator/index.js');
  const built = await Promise.all(CHIP_NAMES.map(loadBuiltInChip));
  return isDeepStrictEqual(
    unlessFails(() => CHIP_NAMES.map((name) => asData(readChip(name)))),
    built.map(asData),
  );
}

const holds = (record: string, describe: () => string): boolean =>
  unlessFails(() => readFileSync(record, 'utf8') === describe()) ?? false;

let isMatched: boolean | undefined;

/** Whether spec/ is known to pass its checks and to give the built-in chips. */
export const isSpecAsBuilt = (): boolean =>
  (isMatched ??= holds(MATCHED_STAMPS, specStamps) || holds(MATCHED_SPEC, specText));

/** Resolving the spec takes several times as long as a short run, so a successful comparison is cached. */
export async function warnIfStale(used: 'chip' | 'behaviour'): Promise<void> {
  if (!existsSync(join(ROOT, 'generated')) || isSpecAsBuilt()) return;
  const spec = unlessFails(() => ({ stamps: specStamps(), text: specText() }));
  if (!spec?.text) return;
  if (await matchesSpec()) {
    return unlessFails(() => {
      writeFileSync(MATCHED_SPEC, spec.text);
      writeFileSync(MATCHED_STAMPS, spec.stamps);
    });
  }
  console.error(
    `warning: ${SPEC} has changed since the chip was generated, so this command uses the old ${used}\n` +
      '  hint: run npm run generate',
  );
}
