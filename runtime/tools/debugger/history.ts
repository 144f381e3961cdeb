import type { AnyMachine } from '../../api/machine.js';
import type { Observer, RunLimits } from '../../machine/sequencer.js';
import { captureState } from '../../machine/snapshot/capture.js';
import { samePlain } from '../../machine/snapshot/plain-data.js';
import { restoreState } from '../../machine/snapshot/restore.js';
import type { MachineState } from '../../machine/snapshot/state.js';
import type { StopReason } from '../../machine/stop-reason.js';
import { Checkpoints, type Checkpoint } from './checkpoints.js';
import { yieldToHost, type Task } from './task.js';

/** Instructions between checkpoints: few enough to replay in a moment, and enough to make their cost vanish. */
const CHECKPOINT_INTERVAL = 4_000_000;
/** Instructions that are replayed before the host has its turn. */
export const REPLAY_SLICE = 200_000;

function clearTemporarily<Item>(set: Set<Item>): () => void {
  const items = [...set];
  set.clear();
  return () => items.forEach((item) => set.add(item));
}

/** Keeps whoever has seen this part of the run already from hearing of it again, until the result is called. */
function mute({ system: { sequencer, diagnostics }, terminals }: AnyMachine): () => void {
  const sets: Set<unknown>[] = [diagnostics.listeners, ...Array.from(terminals.values(), ({ log }) => log.listeners)];
  const undo = [sequencer.suspendToolObservers(), ...sets.map(clearTemporarily)];
  return () => undo.forEach((each) => each());
}

/**
 * The run so far. A run is deterministic, so any moment of it is a checkpoint and a number of cycles. Whatever the host
 * changes is kept as a checkpoint too, which a replay takes up when it gets there.
 */
export class History {
  checkpoints: Checkpoints;
  /** The latest cycle that has been reached. Up to it, running is replaying. */
  end: number;
  /** As the debugger last left the machine. */
  private lastSeen: Checkpoint;
  /** The next capture shares its unchanged memory with this. */
  private latest: MachineState | undefined;
  private queued = 0;

  constructor(readonly machine: AnyMachine) {
    this.lastSeen = this.capture(true);
    this.checkpoints = new Checkpoints(this.lastSeen);
    this.end = machine.cycles;
  }

  get start(): number {
    return this.checkpoints.first.state.cycle;
  }

  /** Wraps all work that moves the machine, to notice what the host has done to it since the last. */
  *track<Result>(task: Task<Result>): Task<Result> {
    const found = this.capture(true);
    // Of a run that the debugger did not see, it does not know the inputs.
    if (found.state.cycle !== this.lastSeen.state.cycle) this.checkpoints = new Checkpoints(found);
    if (!samePlain({ ...found.state, horizon: 0 }, { ...this.lastSeen.state, horizon: 0 })) this.addInput(found);
    this.queued = this.countQueued();
    try {
      return yield* task;
    } finally {
      this.recordSerialInput();
      this.machine.horizon = this.machine.cycles;
      this.lastSeen = this.capture(false);
    }
  }

  capture(isInput: boolean): Checkpoint {
    const { machine } = this;
    const state = (this.latest = captureState(machine, this.latest));
    const { engine, repeats } = machine.system;
    return { state, flow: engine.interpreter.flow, suspended: repeats.suspended, isInput };
  }

  restore({ state, flow, suspended }: Checkpoint): void {
    restoreState(this.machine, state);
    this.machine.system.engine.interpreter.flow = flow;
    this.machine.system.repeats.suspended = suspended;
    this.queued = this.countQueued();
  }

  /** Runs forwards, but stops early wherever the history has something to do, which gives undefined. */
  runSegment(limits: RunLimits, observers: readonly Observer[]): StopReason | undefined {
    const { machine } = this;
    this.recordSerialInput();
    const start = machine.cycles;
    const replaying = start < this.end;
    const input = this.checkpoints.inputAfter(start);
    const checkpointDue =
      this.checkpoints.lastWhere(({ cycle }) => cycle <= start).state.instructions + CHECKPOINT_INTERVAL;
    const cycle = Math.min(limits.cycle, replaying ? this.end : Infinity, input?.state.cycle ?? Infinity);
    const instructions = Math.min(limits.instructions, checkpointDue) - machine.instructions;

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

  /** Goes to the first moment at or after a cycle, or to where so many instructions are done if that comes sooner. */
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

  /** Goes into the past. If that fails or is interrupted, or if `comeBack` is set, it ends where it began. */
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

  /** Serial input is all that can come while a run pauses between slices. */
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
