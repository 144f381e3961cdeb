// `--board`: reads and checks a board file.
import { InputError } from '../common/input-error.js';
import { formatProblem } from '../common/problem.js';
import { JsonLoader } from '../generator/entries/json.js';
import type { ChipDescription } from '../runtime/entries/chips.js';
import { type Board, checkBoard } from '../runtime/entries/machine.js';
import { readInputFile } from './files.js';

const MAX_BOARD_MEBIBYTES = 1;
const MAX_SHOWN = 20;

/** Reports all the problems of the file in one error, each with its line and column. */
export function readBoard(file: string, chip: ChipDescription): Board {
  const loader = new JsonLoader();
  const board = loader.parse(file, readInputFile(file, MAX_BOARD_MEBIBYTES));
  if (board) checkBoard(board, chip, loader);
  if (board && !loader.hasErrors) return board;
  const problems = loader.problems.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const rest = problems.length > MAX_SHOWN ? [`and ${problems.length - MAX_SHOWN} more`] : [];
  throw new InputError([...problems.slice(0, MAX_SHOWN).map(formatProblem), ...rest].join('\n'));
}
