import type { ChipDescription } from '../generated/support/chip-description.js';
import { InputError } from '../common/input-error.js';
import { formatProblem } from '../common/problem.js';
import { JsonLoader } from '../generator/load/json-loader.js';
import type { Board } from '../runtime/machine/board/board.js';
import { checkBoard } from '../runtime/machine/board/check-board.js';
import { readInputFile } from './files.js';

const LARGEST_IN_MEBIBYTES = 1;
const MAX_SHOWN = 20;

/** Finds every fault of a board file in one go, each with its line and column. */
export function readBoard(file: string, chip: ChipDescription): Board {
  const loader = new JsonLoader();
  const board = loader.parse(file, readInputFile(file, LARGEST_IN_MEBIBYTES));
  if (board) checkBoard(board, chip, loader);
  if (board && !loader.hasErrors) return board;
  const problems = loader.problems.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const rest = problems.length > MAX_SHOWN ? [`and ${problems.length - MAX_SHOWN} more`] : [];
  throw new InputError([...problems.slice(0, MAX_SHOWN).map(formatProblem), ...rest].join('\n'));
}
