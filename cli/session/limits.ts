// `--time` and `--max-instructions`.
import { cyclesIn, parseDuration, parseNumber } from '../../common/units.js';
import { inContext, parsedBy } from '../arguments.js';
import type { Feature } from './session.js';

function checkDuration(text: string): string {
  parseDuration(text);
  return text;
}

export const limits: Feature<{ readonly time?: string; readonly maxInstructions?: number }> = {
  addOptions: (command) =>
    command
      .option('--time <duration>', 'stop after this much chip time, such as 250us, 10ms or 2s', parsedBy(checkDuration))
      .option('--max-instructions <n>', 'stop after this many instructions', parsedBy(parseNumber)),

  attach(session, { time, maxInstructions = Infinity }) {
    const { horizon, instructions } = session.machine;
    if (time !== undefined) session.lastCycle = horizon + inContext('--time', () => cyclesIn(time, session.hertz));
    session.lastInstruction = instructions + maxInstructions;
    return undefined;
  },
};
