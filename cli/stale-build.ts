// Knows whether spec/ still describes the built-in chip. It warns a developer who has edited spec/ in a checkout and
// has not run the generator since.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../common/input-error.js';
import type { ChipDescription } from '../runtime/entries/chips.js';

// This code runs from the bundle in dist/command/. The generator's way to find the package root would slow every start.
const ROOT = join(import.meta.dirname, '../..');
const SPEC = join(ROOT, 'spec');

/** Holds the text of the spec as it was when it last matched this build. Each build writes the file anew. */
const MATCHED_SPEC = join(import.meta.dirname, 'matched-spec.txt');

/** The name and the text of every JSON file below the folder. */
function specText(folder = SPEC): string {
  let text = '';
  for (const name of readdirSync(folder).sort()) {
    const path = `${folder}/${name}`;
    if (/\.json$/i.test(name)) text += name + readFileSync(path, 'utf8');
    else if (statSync(path).isDirectory()) text += `${name}/${specText(path)}/`;
  }
  return text;
}

function unlessFails<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const asData = (chip: ChipDescription): unknown => JSON.parse(JSON.stringify(chip));

async function matchesSpec(chip: ChipDescription): Promise<boolean> {
  const { describeChipFile } = await import('../generator/entries/chip-file.js');
  try {
    return isDeepStrictEqual(asData(describeChipFile(undefined)), asData(chip));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

let isMatched: boolean | undefined;

/** Whether spec/ is known to pass its checks and to give the built-in chip. */
export const isSpecAsBuilt = (): boolean =>
  (isMatched ??= unlessFails(() => readFileSync(MATCHED_SPEC, 'utf8') === specText()) ?? false);

/** Resolving the spec takes several times as long as a short run, so a successful comparison is cached. */
export async function warnIfStale(builtInChip: ChipDescription, used: 'chip' | 'behaviour'): Promise<void> {
  const text = existsSync(join(ROOT, 'generated')) && !isSpecAsBuilt() && unlessFails(specText);
  if (!text) return;
  if (await matchesSpec(builtInChip)) return unlessFails(() => writeFileSync(MATCHED_SPEC, text));
  console.error(
    `warning: ${SPEC} has changed since the chip was generated, so this command uses the old ${used}\n` +
      '  hint: run npm run generate',
  );
}
