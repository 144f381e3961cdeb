import type { Flow } from '../../cpu/core.js';
import type { Suspension } from '../../machine/repeats.js';
import type { MachineState } from '../../machine/snapshot/state.js';

export interface Checkpoint {
  readonly state: MachineState;
  /** Tells the middle of a repeat from its start. */
  readonly flow: Flow;
  readonly suspended: readonly Suspension[];
  /** The host changed something here, so that running up to it does not give this state. */
  readonly isInput: boolean;
}

/** Those that only save time, and those that hold an input. */
const MAX_PERIODIC = 64;
const MAX_INPUTS = 1024;

const cycleOf = ({ state }: Checkpoint): number => state.cycle;

/** States from which the run can be replayed, in order of time. They thin out with distance from the latest added. */
export class Checkpoints {
  private list: Checkpoint[];

  constructor(first: Checkpoint) {
    this.list = [first];
  }

  get first(): Checkpoint {
    return this.list[0];
  }

  /** The last that passes the test, or else the first. */
  lastWhere(test: (state: MachineState) => boolean): Checkpoint {
    return this.list.findLast(({ state }) => test(state)) ?? this.first;
  }

  inputAfter(cycle: number): Checkpoint | undefined {
    return this.list.find((checkpoint) => checkpoint.isInput && cycleOf(checkpoint) > cycle);
  }

  /** An input replaces all that comes after it. */
  add(checkpoint: Checkpoint): void {
    const cycle = cycleOf(checkpoint);
    const earlier = this.list.filter((other) => cycleOf(other) < cycle);
    const later = checkpoint.isInput ? [] : this.list.slice(earlier.length);
    if (later.length > 0 && cycleOf(later[0]) === cycle) return;
    this.list = [...earlier, checkpoint, ...later];
    const inputs = this.list.filter(({ isInput }) => isInput);
    if (this.list.length - inputs.length > MAX_PERIODIC) this.dropLeastUseful(cycle);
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
