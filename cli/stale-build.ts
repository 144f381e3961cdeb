// Warns a developer who has edited spec/ in a checkout and has not run the generator since. The built-in chip is then
// out of date.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../common/input-error.js';
import type { ChipDescription } from '../runtime/entries/chips.js';

// This code runs from the bundle in dist/command/. The generator's way to find the package root would slow every start.
const ROOT = join(import.meta.dirname, '../..');
const SPEC = join(ROOT, 'spec');

/** Holds the text of the spec as it was when it last matched this build. Each build removes the file. */
const MATCHED_SPEC = join(import.meta.dirname, 'spec.cache');

function specText(): Buffer {
  const names = readdirSync(SPEC, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => /\.json$/i.test(name)).sort();
  return Buffer.concat(files.flatMap((name) => [Buffer.from(name), readFileSync(join(SPEC, name))]));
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
  const { readChip } = await import('../generator/entries/chip-file.js');
  try {
    return isDeepStrictEqual(asData(readChip()), asData(chip));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Resolving the spec takes several times as long as a short run, so a successful comparison is cached. */
export async function warnIfStale(builtInChip: ChipDescription, used: 'chip' | 'behaviour'): Promise<void> {
  const text = existsSync(join(ROOT, 'generated')) && unlessFails(specText);
  if (!text || unlessFails(() => readFileSync(MATCHED_SPEC).equals(text))) return;
  if (await matchesSpec(builtInChip)) return unlessFails(() => writeFileSync(MATCHED_SPEC, text));
  console.error(
    `warning: ${SPEC} has changed since the chip was generated, so this command uses the old ${used}\n` +
      '  hint: run npm run generate',
  );
}
