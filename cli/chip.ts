// `--chip`: gives a built-in chip, or the chip that a file describes.
import { formatProblem, type Problem } from '../common/problem.js';
import { CHIP_NAMES, type ChipDescription, chipNameOf, loadBuiltInChip } from '../runtime/entries/chips.js';
import { isSpecAsBuilt, warnIfStale } from './stale-build.js';

const [DEFAULT_CHIP, ...OTHER_CHIPS] = CHIP_NAMES;

export const CHIP_CHOICES = `${DEFAULT_CHIP} (the default), ${OTHER_CHIPS.join(', ')}, or a chip file`;
export const CHIP_OPTION = ['--chip <chip>', CHIP_CHOICES] as const;

/** Loads the generator only if there is a chip file to read. */
export async function loadChip(nameOrFile: string = DEFAULT_CHIP, { willRun = true } = {}): Promise<ChipDescription> {
  const name = chipNameOf(nameOrFile);
  // A chip file is always read anew, but its peripherals run the code of the last build, which may be stale.
  if (name || willRun) await warnIfStale(name ? 'chip' : 'behaviour');
  if (name) return loadBuiltInChip(name);
  const { describeChipFile } = await import('../generator/entries/chip-file.js');
  const onWarning = (warning: Problem): void => console.error(formatProblem(warning));
  const trusted = isSpecAsBuilt() ? await loadBuiltInChip(DEFAULT_CHIP) : undefined;
  return describeChipFile(nameOrFile, { willRun, onWarning }, trusted);
}
