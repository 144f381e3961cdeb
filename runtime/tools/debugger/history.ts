// Record and replay, on which reverse execution is built. The debugger runs the machine only through `History`.
import type { AnyMachine } from '../../api/machine.js';
import type { Observer } from '../../machine/observer.js';
import type { RunLimits } from '../../machine/sequencer.js';
import { captureState } from '../../machine/snapshot/capture.js';
import { samePlain } from '../../machine/snapshot/plain-data.js';
import { restoreState } from '../../machine/snapshot/restore.js';
import type { MachineState } from '../../machine/snapshot/state.js';
import type { StopReason } from '../../machine/stop-reason.js';
import { bytesIn, Checkpoints, type Checkpoint } from './checkpoints.js';
import { yieldToHost, type Task } from './task.js';

/** Instructions between checkpoints: few enough for a quick replay, and enough to make checkpoints cheap. */
const CHECKPOINT_INTERVAL = { min: 4_000_000, max: 64_000_000 };
/** A checkpoint reads all memory that is in use. The interval is at least this many instructions for each byte. */
const INSTRUCTIONS_PER_BYTE = 32;
/** A replay yields to the host after this many instructions. */
export const REPLAY_SLICE = 200_000;

function clearTemporarily<Item>(set: Set<Item>): () => void {
  const items = [...set];
  set.clear();
  return () => items.forEach((item) => set.add(item));
}

/** Detaches listeners during a replay, so that they get no event twice. The returned function attaches them again. */
function mute({ system: { sequencer, diagnostics }, terminals }: AnyMachine): () => void {
  const sets: Set<unknown>[] = [diagnostics.listeners, ...Array.from(terminals.values(), ({ log }) => log.listeners)];
  const undo = [sequencer.suspendToolObservers(), ...sets.map(clearTemporarily)];
  return () => undo.forEach((each) => each());
}

/**
 * The run so far. A run is deterministic, so any moment can be reached by running on from a checkpoint. Each change
 * that the host makes is stored as an input checkpoint, which a replay restores when it reaches that cycle.
 */
export class History {
  checkpoints: Checkpoints;
  /** The latest cycle that has been reached. Running before this cycle is a replay. */
  end: number;
  /** The machine's state at the end of the last debugger operation. */
  private lastSeen: Checkpoint;
  /** The latest captured state. The next capture shares unchanged memory with it. */
  private latest: MachineState | undefined = undefined;
  /** The bytes of memory in the latest captured state. */
  private memoryBytes = 0;
  /** The serial input bytes that were waiting at the last check. A different count means that new input has come. */
  private queued = 0;

  constructor(readonly machine: AnyMachine) {
    this.lastSeen = this.capture(true);
    this.checkpoints = new Checkpoints(this.lastSeen);
    this.end = machine.cycles;
  }

  get start(): number {
    return this.checkpoints.first.state.cycle;
  }

  /** Wraps every task that moves the machine, and first records what the host has changed since the last task. */
  *track<Result>(task: Task<Result>): Task<Result> {
    const found = this.capture(true);
    // If the machine has run outside the debugger, the inputs of that run are unknown, so the history starts again.
    if (found.state.cycle !== this.lastSeen.state.cycle) this.checkpoints = new Checkpoints(found);
    if (!samePlain({ ...found.state, horizon: 0 }, { ...this.lastSeen.state, horizon: 0 })) this.addInput(found);
    this.queued = this.countQueued();
    try {
      return yield* task;
    } finally {
      this.recordSerialInput();
      this.machine.system.horizon = this.machine.cycles;
      this.lastSeen = this.capture(false);
    }
  }

  capture(isInput: boolean): Checkpoint {
    const { machine } = this;
    const state = (this.latest = captureState(machine.system, this.latest));
    const { engine, repeats } = machine.system;
    const checkpoint = { state, flow: engine.interpreter.flow, suspended: repeats.suspended, isInput };
    this.memoryBytes = bytesIn([checkpoint]);
    return checkpoint;
  }

  restore({ state, flow, suspended }: Checkpoint): void {
    restoreState(this.machine.system, state);
    this.machine.system.engine.interpreter.flow = flow;
    this.machine.system.repeats.suspended = suspended;
    this.queued = this.countQueued();
  }

  /**
   * Runs forwards within the limits. Returns undefined if it stopped early for the history's own reasons: at a
   * checkpoint, at an input, or at the end of the replay.
   */
  runSegment(limits: RunLimits, observers: readonly Observer[]): StopReason | undefined {
    const { machine } = this;
    this.recordSerialInput();
    const start = machine.cycles;
    const replaying = start < this.end;
    const input = this.checkpoints.inputAfter(start);
    const checkpointDue = this.dueAfter(
      this.checkpoints.lastWhere(({ cycle }) => cycle <= start),
      replaying,
    );
    const cycle = Math.min(limits.cycle, replaying ? this.end : Infinity, input?.state.cycle ?? Infinity);
    const instructions = Math.max(Math.min(limits.instructions, checkpointDue) - machine.instructions, 0);

    const undo = [
      ...(replaying ? [mute(machine)] : []),
      ...observers.map((each) => machine.system.sequencer.observe(each)),
    ];
    let reason;
    try {
      reason = machine.runCycles(
        cycle - machine.horizon,
        instructions,
        limits.stopWhenIdle && !replaying,
        limits.pause - machine.horizon,
      );
    } finally {
      for (const each of undo.reverse()) each();
      this.end = Math.max(this.end, machine.cycles);
      this.queued = this.countQueued();
    }

    if (input && machine.cycles >= input.state.cycle) this.restore(input);
    else if (machine.instructions >= checkpointDue) this.checkpoints.add(this.capture(false));
    if (reason === 'time' && machine.cycles < Math.min(limits.cycle, limits.pause)) return undefined;
    return reason === 'instructions' && machine.instructions < limits.instructions ? undefined : reason;
  }

  /** Goes to the first moment at or after `cycle`, or to the instruction count `instructions` if that comes first. */
  *seek(cycle: number, instructions = Infinity): Task<void> {
    this.restore(this.checkpoints.lastWhere((state) => state.cycle <= cycle && state.instructions <= instructions));
    yield* this.replay(cycle, instructions, []);
  }

  *replay(cycle: number, instructions: number, observers: readonly Observer[]): Task<void> {
    const { machine } = this;
    while (machine.cycles < cycle && machine.instructions < instructions) {
      const slice = Math.min(instructions, machine.instructions + REPLAY_SLICE);
      this.runSegment({ cycle, pause: Infinity, instructions: slice, stopWhenIdle: false }, observers);
      yield* yieldToHost();
    }
  }

  /** Runs a task that moves the machine. Restores the machine if the task fails or is interrupted, or if asked to. */
  *withRollback<Result>(task: Task<Result>, alwaysRestore: boolean): Task<Result> {
    const origin = this.capture(false);
    let failed = true;
    try {
      const result = yield* task;
      failed = false;
      return result;
    } finally {
      if (failed || alwaysRestore) this.restore(origin);
    }
  }

  /**
   * The instruction count at which the next checkpoint is due. On the translator, the interval grows with the history,
   * so that a long run is hardly slowed. A replay leaves close checkpoints, since the user is looking at that part.
   */
  private dueAfter({ state: { instructions } }: Checkpoint, replaying: boolean): number {
    const { min, max } = CHECKPOINT_INTERVAL;
    const mayGrow = !replaying && this.machine.system.engine.translator !== undefined;
    const grown = mayGrow ? Math.min(instructions - this.checkpoints.first.state.instructions, max) : 0;
    return instructions + Math.max(min, grown, this.memoryBytes * INSTRUCTIONS_PER_BYTE);
  }

  /** Serial input is the only change that the host can make while a run pauses between slices. */
  private recordSerialInput(): void {
    if (this.countQueued() !== this.queued) this.addInput(this.capture(true));
  }

  private addInput(checkpoint: Checkpoint): void {
    this.checkpoints.add(checkpoint);
    this.end = checkpoint.state.cycle;
    this.queued = this.countQueued();
  }

  private countQueued(): number {
    let queued = 0;
    for (const terminal of this.machine.terminals.values()) queued += terminal.queued;
    return queued;
  }
}
