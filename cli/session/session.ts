import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import { DebugInfo } from '../../runtime/entries/images.js';
import { type AnyMachine, clockGearOf, hertzOf, type StopReason } from '../../runtime/entries/machine.js';
import { ExitStatus } from '../exit.js';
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

/** Something that takes component in a run, between the machine and the host. */
export interface Component {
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

/** A group of options, and the component that they ask for. */
export interface Feature<Options> {
  addOptions?(command: Command): void;
  /** Whatever is slow to load is imported here, and only if the options ask for it. */
  attach(session: Session, options: Options): Component | undefined | Promise<Component | undefined>;
}

/** Host seconds between looks at signals, input and output. */
const POLL_SECONDS = 0.01;
/** Chip seconds. A slice costs about a microsecond, and takes the interpreter less than this. */
const SLICE_SECONDS = 0.05;

export const hostSeconds = (): number => process.uptime();

/** Runs a machine in slices, between which the host's input, output and signals have their turn. */
export class Session {
  readonly components: Component[] = [];
  readonly screen = new Screen();
  /** Claim each while attaching, so that a bad path shows before the run and not after it. */
  readonly outputs = new Outputs();
  readonly signals = new Signals(this);
  readonly debugInfo: DebugInfo;
  /** The oscillator's frequency. */
  readonly hertz: number;
  /** The run's limits, counted from power-on. */
  lastCycle = Infinity;
  lastInstruction = Infinity;
  sliceSeconds = SLICE_SECONDS;
  /** Whether a component holds chip time to the wall clock. */
  paced = false;
  /** Whether the components have been started. */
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
    this.hertz = hertzOf(machine);
  }

  /** Waits for the readers of named pipes first, so that a signal meanwhile leaves every file as it was. */
  async start(): Promise<void> {
    this.signals.listen();
    await this.outputs.open();
    for (const component of this.components) component.start?.();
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
    const { machine, components, lastCycle, lastInstruction } = this;
    const slice = Math.ceil(this.sliceSeconds * this.hertz);
    let nextPoll = 0;
    let stopWhenIdle = true;

    // One turn more than the loop gives, so that input which is waiting in a pipe is read before the first slice.
    await new Promise(setImmediate);
    for (;;) {
      if (hostSeconds() >= nextPoll) {
        await new Promise(setImmediate);
        nextPoll = hostSeconds() + POLL_SECONDS;
      }
      const { requested } = this;
      this.requested = undefined;
      if (requested === 'aborted') throw new Error('the session was aborted');
      if (requested) return requested;
      const delay = components.reduce((longest, component) => Math.max(longest, component.delay?.() ?? 0), 0);
      if (delay > 0) {
        await this.wait(delay);
        continue;
      }

      const end = components.reduce(
        (soonest, component) => Math.min(soonest, component.beforeSlice?.() ?? Infinity),
        lastCycle,
      );
      // A slower gear is less work, so it can go on for longer.
      const gear = this.paced ? 1 : clockGearOf(machine);
      const length = Math.min(slice, end - machine.horizon);
      const instructions = lastInstruction - machine.instructions;
      let reason;
      try {
        reason = runner.runCycles(end - machine.horizon, instructions, stopWhenIdle, slice * gear);
      } catch (error) {
        // A running machine refuses only what the user's code gives it, such as a device's read that is no byte.
        // The debugger's runner also refuses mistakes in a breakpoint's condition.
        throw this.plugins && runner === machine && error instanceof InputError ? this.plugins.blame(error) : error;
      }
      for (const component of components) component.flush?.();
      stopWhenIdle = true;
      if (reason === 'halted' && components.some((component) => component.couldWake?.())) {
        // A time limit must come even if the input never does, so chip time then passes at the wall clock's pace.
        const timeout = lastCycle === Infinity ? Infinity : length / this.hertz;
        stopWhenIdle = !this.paced && (await this.wait(timeout)) === 'woken';
      } else if (reason !== 'time' || machine.horizon >= lastCycle) {
        return reason;
      }
    }
  }

  /** Only the first call counts. Files are complete when it returns; the promise also waits for slow readers. */
  finish(stop: Stop): Promise<void> {
    return (this.finished ??= this.finishComponents(stop));
  }

  /** A component that fails does not keep the others from finishing, and a slow one does not hold its message up. */
  private async finishComponents(stop: Stop): Promise<void> {
    const finish = async (component: Component): Promise<void> => {
      try {
        await component.finish?.(stop);
      } catch (caught) {
        const error = this.plugins?.caused(caught) ? this.plugins.blame(caught) : caught;
        if (!(error instanceof InputError)) throw error;
        this.screen.message(error.message);
        this.lostOutput = true;
        process.exitCode = ExitStatus.badInput;
      }
    };
    const results = await Promise.allSettled(this.components.map(finish));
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
