// The saved machine states from which the debugger replays the run to reach an earlier moment.
import type { Flow } from '../../cpu/core.js';
import type { Suspension } from '../../machine/repeats.js';
import type { MachineState } from '../../machine/snapshot/state.js';

export interface Checkpoint {
  readonly state: MachineState;
  /** Distinguishes the middle of a repeat instruction, such as LDIR, from its start. */
  readonly flow: Flow;
  readonly suspended: readonly Suspension[];
  /** The host changed the machine at this cycle, so a replay must restore this state and cannot compute it. */
  readonly isInput: boolean;
}

/** Periodic checkpoints only make a replay shorter, so any of them may be dropped. */
const MAX_PERIODIC = 64;
/** Periodic checkpoints are also dropped while all checkpoints together hold more memory than this. */
const MAX_BYTES = 16_000_000;
/** This many periodic checkpoints are kept, however large they are. */
const MIN_PERIODIC = 3;
/** When there are more input checkpoints than this, the history starts later. */
const MAX_INPUTS = 1024;

const cycleOf = ({ state }: Checkpoint): number => state.cycle;

/** The bytes of memory that these checkpoints hold. A block that they share counts once. */
export function bytesIn(checkpoints: readonly Checkpoint[]): number {
  const memories = checkpoints.flatMap(({ state }) => Object.values(state.memories));
  let total = 0;
  for (const { bytes } of new Set(memories.flatMap(({ blocks }) => blocks))) total += bytes.length;
  return total;
}

/** The checkpoints in order of time. The further they are from the one added last, the fewer are kept. */
export class Checkpoints {
  private list: Checkpoint[];

  constructor(first: Checkpoint) {
    this.list = [first];
  }

  get first(): Checkpoint {
    return this.list[0];
  }

  /** The last checkpoint that passes the test, or the first checkpoint if none does. */
  lastWhere(test: (state: MachineState) => boolean): Checkpoint {
    return this.list.findLast(({ state }) => test(state)) ?? this.first;
  }

  inputAfter(cycle: number): Checkpoint | undefined {
    return this.list.find((checkpoint) => checkpoint.isInput && cycleOf(checkpoint) > cycle);
  }

  /** Adding an input checkpoint discards all later checkpoints, because the run changes from there. */
  add(checkpoint: Checkpoint): void {
    const cycle = cycleOf(checkpoint);
    const earlier = this.list.filter((other) => cycleOf(other) < cycle);
    const later = checkpoint.isInput ? [] : this.list.slice(earlier.length);
    if (later.length > 0 && cycleOf(later[0]) === cycle) return;
    this.list = [...earlier, checkpoint, ...later];
    const inputs = this.list.filter(({ isInput }) => isInput);
    const periodic = this.list.length - inputs.length;
    if (periodic > MAX_PERIODIC || (!checkpoint.isInput && periodic > MIN_PERIODIC && bytesIn(this.list) > MAX_BYTES)) {
      this.dropLeastUseful(cycle);
    }
    if (inputs.length > MAX_INPUTS) this.list = this.list.slice(this.list.indexOf(inputs[1]));
  }

  private dropLeastUseful(present: number): void {
    const { list } = this;
    const losses = list.map((checkpoint, index) => {
      if (checkpoint.isInput || index === 0 || index === list.length - 1) return Infinity;
      return (cycleOf(list[index + 1]) - cycleOf(list[index - 1])) / Math.abs(present - cycleOf(checkpoint));
    });
    list.splice(losses.indexOf(Math.min(...losses)), 1);
  }
}
