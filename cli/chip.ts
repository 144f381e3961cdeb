import { formatProblem } from '../common/problem.js';
import { builtInChip, type ChipDescription } from '../runtime/entries/chips.js';
import { warnIfStale } from './stale-build.js';

export const CHIP_OPTION = ['--chip <file>', 'the chip that this spec file describes (default: TMP91C829)'] as const;

/** The generator is loaded only if there is a file to resolve. */
export async function loadChip(file: string | undefined, { willRun = true } = {}): Promise<ChipDescription> {
  // A chip file is read afresh, but it would run on the behaviour of the last build.
  if (file === undefined || willRun) await warnIfStale(builtInChip, file === undefined ? 'chip' : 'behaviour');
  if (file === undefined) return builtInChip;
  const { readChip } = await import('../generator/entries/chip-file.js');
  return readChip(file, { willRun, onWarning: (warning) => console.error(formatProblem(warning)) });
}
