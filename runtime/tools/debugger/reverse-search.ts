// Searches the history backwards for the moments at which triggers fire. It replays spans of the run forwards, starting
// with the most recent span.
import { REPLAY_SLICE, type History } from './history.js';
import { WatchMonitor, type Hit, type Trigger } from './watch-monitor.js';
import { yieldToHost, type Task } from './task.js';

/** A past cycle at which triggers fired. */
interface PastHit {
  readonly cycle: number;
  readonly hits: readonly Hit[];
}

/** The length of the first span, in cycles. A hit is usually recent, so spans start short and grow. */
const FIRST_SPAN = 1 << 14;
const GROWTH = 16;

/** Replays from the current cycle to `end`. Returns the last `count` hits before the cycle `before`, latest first. */
function* scan(
  history: History,
  triggers: readonly Trigger[],
  end: number,
  before: number,
  count: number,
): Task<PastHit[]> {
  const { machine } = history;
  const monitor = new WatchMonitor(history, triggers);
  let moments: PastHit[] = [];
  try {
    for (let nextYield = machine.instructions + REPLAY_SLICE; machine.cycles < end;) {
      monitor.runCycles(end - machine.horizon, nextYield - machine.instructions, false);
      const cycleOf = ({ cause }: Hit): number => cause ?? machine.cycles;
      const hits = monitor.hits.filter((hit) => cycleOf(hit) < before);
      const cycle = Math.max(...hits.map(cycleOf));
      if (hits.length > 0) moments.push({ cycle, hits: hits.filter((hit) => cycleOf(hit) === cycle) });
      if (moments.length > 2 * count) moments = moments.slice(-count);
      if (machine.instructions < nextYield) continue;
      nextYield += REPLAY_SLICE;
      yield* yieldToHost();
    }
  } finally {
    monitor.close();
  }
  return moments.slice(-count).reverse();
}

/** Finds the last `count` hits before the current cycle, latest first. The machine is left somewhere in the past. */
export function* searchBack(history: History, triggers: readonly Trigger[], count: number): Task<PastHit[]> {
  const { machine } = history;
  const present = machine.cycles;
  let moments: PastHit[] = [];
  if (triggers.length === 0) return moments;
  for (let end = present, span = FIRST_SPAN; end > history.start && moments.length < count; span *= GROWTH) {
    // Start at a multiple of the span, so that the next search can reuse the checkpoint that this search leaves there.
    const round = Math.floor((end - 1) / span) * span;
    const start = Math.max(round, history.checkpoints.lastWhere(({ cycle }) => cycle < end).state.cycle);
    yield* history.seek(start);
    if (span === FIRST_SPAN && machine.cycles < present) history.checkpoints.add(history.capture(false));
    moments = moments.concat(yield* scan(history, triggers, end, present, count - moments.length));
    end = start;
    span = Math.min(span, present);
  }
  return moments;
}
