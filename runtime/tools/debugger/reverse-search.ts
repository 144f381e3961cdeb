import { REPLAY_SLICE, type History } from './history.js';
import { Lookout, type Hit, type Trigger } from './watch-monitor.js';
import { giveWay, type Task } from './task.js';

/** A moment of the past at which triggers fired. */
export interface Moment {
  readonly cycle: number;
  readonly hits: readonly Hit[];
}

/** In cycles. What is sought is usually near, so the first stretch is short and each further one longer. */
const FIRST_STRETCH = 1 << 14;
const GROWTH = 16;

/** Replays from the present moment to `end`, and gives the last `count` moments before `before`, latest first. */
function* scan(
  history: History,
  triggers: readonly Trigger[],
  end: number,
  before: number,
  count: number,
): Task<Moment[]> {
  const { machine } = history;
  const lookout = new Lookout(history, triggers);
  let moments: Moment[] = [];
  try {
    for (let turn = machine.instructions + REPLAY_SLICE; machine.cycles < end;) {
      lookout.runCycles(end - machine.horizon, turn - machine.instructions, false);
      const cycleOf = ({ cause }: Hit): number => cause ?? machine.cycles;
      const hits = lookout.hits.filter((hit) => cycleOf(hit) < before);
      const cycle = Math.max(...hits.map(cycleOf));
      if (hits.length > 0) moments.push({ cycle, hits: hits.filter((hit) => cycleOf(hit) === cycle) });
      if (moments.length > 2 * count) moments = moments.slice(-count);
      if (machine.instructions < turn) continue;
      turn += REPLAY_SLICE;
      yield* giveWay();
    }
  } finally {
    lookout.close();
  }
  return moments.slice(-count).reverse();
}

/** The last `count` moments before the present at which a trigger fires, latest first. It moves the machine. */
export function* searchBack(history: History, triggers: readonly Trigger[], count: number): Task<Moment[]> {
  const { machine } = history;
  const present = machine.cycles;
  let moments: Moment[] = [];
  if (triggers.length === 0) return moments;
  for (let end = present, span = FIRST_STRETCH; end > history.start && moments.length < count; span *= GROWTH) {
    // A round number, so that the next search finds the checkpoint that this one leaves there.
    const round = Math.floor((end - 1) / span) * span;
    const start = Math.max(round, history.checkpoints.lastWhere(({ cycle }) => cycle < end).state.cycle);
    yield* history.seek(start);
    if (span === FIRST_STRETCH && machine.cycles < present) history.checkpoints.add(history.capture(false));
    moments = moments.concat(yield* scan(history, triggers, end, present, count - moments.length));
    end = start;
    span = Math.min(span, present);
  }
  return moments;
}
