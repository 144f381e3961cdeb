// Chooses the frequencies of a new machine's oscillators. An option comes first, then the snapshot, then the board, and
// last the chip's default.
import { InputError } from '../../common/input-error.js';
import { parseFrequency } from '../../common/units.js';
import type { ChipDescription } from '../../generated/support/chip-description.js';
import type { Board } from '../machine/board/board.js';
import type { Oscillators } from '../machine/clocks/clock-tree.js';
import { parseLowClock } from '../machine/clocks/low-clock.js';
import type { MachineOptions } from './machine-options.js';

/** @internal */
export function chooseOscillators(
  chip: ChipDescription,
  { clock, lowClock }: MachineOptions,
  snapshot: Oscillators | undefined,
  board: Board | undefined,
): Oscillators {
  const hertz = parseFrequency(clock ?? snapshot?.hertz ?? board?.clock ?? chip.oscillator.default);
  const low = lowClock ?? (snapshot ? snapshot.lowHertz : (board?.lowClock ?? chip.lowOscillator?.default));
  const lowHertz = low === undefined ? undefined : parseLowClock(low, chip);
  if (lowHertz === undefined || lowHertz <= hertz) return { hertz, lowHertz };
  throw new InputError(`the low-speed clock (${lowHertz} Hz) must not be faster than the main clock (${hertz} Hz)`);
}
