import type { Command } from 'commander';
import type { AnyMachine } from '../../runtime/api/machine.js';
import type { DebugInfo } from '../../runtime/api/debug-info.js';
import type { StopReason } from '../../runtime/machine/stop-reason.js';
import type { InputError } from '../../common/input-error.js';
import { ExitStatus, isInputError } from '../exit.js';
import { Outputs } from '../outputs/index.js';
import { Screen } from './screen.js';
import { Signals } from './signals.js';

/**
 * Why a run ended: one of the machine's reasons, or one of the host's. After `aborted`, a plugin may have left the
 * machine in the middle of an instruction, so nothing that describes the machine's state is written.
 */
export type Stop = StopReason | 'interrupted' | 'output-closed' | 'aborted';

/** Tells the errors of the user's plugins from all other errors. */
export interface PluginErrors {
  /** Whether the error came from a plugin's code. */
  caused(error: unknown): boolean;
  /** An error for the user, which names the plugin and, if it is known, the line. */
  blame(error: unknown): InputError;
}

/** Something that takes part in a run, between the machine and the host. */
export interface Part {
  /** Called once every option has been accepted. Until then nothing of the user's may be changed. */
  start?(): void;
  /** Seconds to wait before the next slice; Infinity until it calls `Session.wake`. */
  delay?(): number;
  /** Called before each slice. Gives the oscillator cycle at which that must end, at the latest. */
  beforeSlice?(): number;
  /** Passes on what the machine has produced. Called at least after every slice. */
  flush?(): void;
  /** Whether input may still come that would end the present HALT. */
  couldWake?(): boolean;
  /** What it adds to the report, when the run has ended. */
  report?(): object;
  /** Called once, however the run ended. */
  finish?(stop: Stop): void | Promise<void>;
}

/** A group of options, and the part that they ask for. */
export interface Feature<Options> {
  addOptions?(command: Command): void;
  /** Whatever is slow to load is imported here, and only if the options ask for it. */
  attach(session: Session, options: Options): Part | undefined | Promise<Part | undefined>;
}

/** Host seconds between looks at signals, input and output. */
const TURN = 0.01;
/** Chip seconds. A slice costs about a microsecond, and takes the interpreter less than this. */
const SLICE = 0.05;

export const hostSeconds = (): number => process.uptime();

/** Runs a machine in slices, between which the host's input, output and signals have their turn. */
export class Session {
  readonly parts: Part[] = [];
  readonly screen = new Screen();
  /** Claim each while attaching, so that a bad path shows before the run and not after it. */
  readonly outputs = new Outputs();
  readonly signals = new Signals(this);
  readonly debugInfo: DebugInfo;
  /** The run's limits, counted from power-on. */
  lastCycle = Infinity;
  lastInstruction = Infinity;
  sliceSeconds = SLICE;
  /** Whether a part holds chip time to the wall clock. */
  paced = false;
  /** Whether the parts have been started. */
  started = false;
  /** Whether an output could not be written. */
  lostOutput = false;
  private finished: Promise<void> | undefined;
  private requested: Stop | undefined;
  private endWait: (() => void) | undefined;

  constructor(
    readonly machine: AnyMachine,
    readonly plugins?: PluginErrors,
  ) {
    this.debugInfo = machine.debugInfo;
  }

  /** Waits for the readers of named pipes first, so that a signal meanwhile leaves every file as it was. */
  async start(): Promise<void> {
    this.signals.listen();
    await this.outputs.open();
    for (const part of this.parts) part.start?.();
    this.started = true;
  }

  /** Ends the run after the present slice. */
  stop(reason: Stop): void {
    this.requested ??= reason;
    this.wake();
  }

  /** Ends the session at once, because a plugin has failed. */
  abort(): Promise<void> {
    this.stop('aborted');
    return this.finish('aborted');
  }

  /** Says that what the run may be waiting for has changed. */
  wake(): void {
    this.endWait?.();
  }

  /** May be called again, to go on. The debugger runs the slices itself. */
  async run(runner: Pick<AnyMachine, 'runCycles'> = this.machine): Promise<Stop> {
    const { machine, parts, lastCycle, lastInstruction } = this;
    const slice = Math.ceil(this.sliceSeconds * machine.system.hertz);
    let nextTurn = 0;
    let stopWhenIdle = true;

    // One turn more than the loop gives, so that input which is waiting in a pipe is read before the first slice.
    await new Promise(setImmediate);
    for (;;) {
      if (hostSeconds() >= nextTurn) {
        await new Promise(setImmediate);
        nextTurn = hostSeconds() + TURN;
      }
      const { requested } = this;
      this.requested = undefined;
      if (requested === 'aborted') throw new Error('the session was aborted');
      if (requested) return requested;
      const delay = parts.reduce((longest, part) => Math.max(longest, part.delay?.() ?? 0), 0);
      if (delay > 0) {
        await this.wait(delay);
        continue;
      }

      const end = parts.reduce((soonest, part) => Math.min(soonest, part.beforeSlice?.() ?? Infinity), lastCycle);
      // A slower gear is less work, so it can go on for longer.
      const gear = this.paced ? 1 : machine.system.clocks.gear;
      const length = Math.min(slice, end - machine.horizon);
      const instructions = lastInstruction - machine.instructions;
      let reason;
      try {
        reason = runner.runCycles(end - machine.horizon, instructions, stopWhenIdle, slice * gear);
      } catch (error) {
        // A running machine refuses only what the user's code gives it, such as a device's read that is no byte.
        // The debugger's runner also refuses mistakes in a breakpoint's condition.
        throw this.plugins && runner === machine && isInputError(error) ? this.plugins.blame(error) : error;
      }
      for (const part of parts) part.flush?.();
      stopWhenIdle = true;
      if (reason === 'halted' && parts.some((part) => part.couldWake?.())) {
        // A time limit must come even if the input never does, so chip time then passes at the wall clock's pace.
        const patience = lastCycle === Infinity ? Infinity : length / machine.system.hertz;
        stopWhenIdle = !this.paced && (await this.wait(patience)) === 'woken';
      } else if (reason !== 'time' || machine.horizon >= lastCycle) {
        return reason;
      }
    }
  }

  /** Only the first call counts. Files are complete when it returns; the promise also waits for slow readers. */
  finish(stop: Stop): Promise<void> {
    return (this.finished ??= this.finishParts(stop));
  }

  /** A part that fails does not keep the others from finishing, and a slow one does not hold its message up. */
  private async finishParts(stop: Stop): Promise<void> {
    const finish = async (part: Part): Promise<void> => {
      try {
        await part.finish?.(stop);
      } catch (caught) {
        const error = this.plugins?.caused(caught) ? this.plugins.blame(caught) : caught;
        if (!isInputError(error)) throw error;
        this.screen.tell(error.message);
        this.lostOutput = true;
        process.exitCode = ExitStatus.badInput;
      }
    };
    const results = await Promise.allSettled(this.parts.map(finish));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  private wait(seconds: number): Promise<'woken' | 'elapsed'> {
    return new Promise((resolve) => {
      const timer = seconds === Infinity ? undefined : setTimeout(resolve, seconds * 1000, 'elapsed');
      this.endWait = () => {
        clearTimeout(timer);
        resolve('woken');
      };
    });
  }
}
