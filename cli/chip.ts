// `--chip`: gives the built-in chip, or the chip that a file describes.
import { formatProblem, type Problem } from '../common/problem.js';
import { builtInChip, type ChipDescription } from '../runtime/entries/chips.js';
import { isSpecAsBuilt, warnIfStale } from './stale-build.js';

export const CHIP_OPTION = ['--chip <file>', 'the chip that this spec file describes (default: TMP91C829)'] as const;

/** Loads the generator only if there is a chip file to read. */
export async function loadChip(file: string | undefined, { willRun = true } = {}): Promise<ChipDescription> {
  // A chip file is always read anew, but its peripherals run the code of the last build, which may be stale.
  if (file === undefined || willRun) await warnIfStale(builtInChip, file === undefined ? 'chip' : 'behaviour');
  if (file === undefined) return builtInChip;
  const { describeChipFile } = await import('../generator/entries/chip-file.js');
  const onWarning = (warning: Problem): void => console.error(formatProblem(warning));
  return describeChipFile(file, { willRun, onWarning }, isSpecAsBuilt() ? builtInChip : undefined);
}
