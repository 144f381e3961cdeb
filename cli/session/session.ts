// The main loop of `run` and `debug`. A session runs the machine in slices. Between slices, its components (serial
// connections, recorders and so on) exchange data with the host, and signals are handled.
import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import type { DebugInfo } from '../../runtime/entries/images.js';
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

/** Something that takes part in a run, such as a serial connection or a trace file. */
export interface Component {
  /** Called after all options have been accepted. Before this call, a component may change no file. */
  start?(): void;
  /** How many seconds to wait before the next slice. Infinity waits until `Session.wake` is called. */
  delay?(): number;
  /** Called before each slice. Returns the latest oscillator cycle at which that slice may end. */
  beforeSlice?(): number;
  /** Passes on what the machine has produced. Called at least after every slice. */
  flush?(): void;
  /** Whether input may still arrive that would end the current HALT. */
  couldWake?(): boolean;
  /** The members that this component adds to `--report`. Called when the run has ended. */
  report?(): object;
  /** Called once, however the run ended. */
  finish?(stop: Stop): void | Promise<void>;
}

/** A group of related options, and the code that creates their component. */
export interface Feature<Options> {
  addOptions?(command: Command): void;
  /** Creates the component if the options ask for it. Load large modules here, with `import()`. */
  attach(session: Session, options: Options): Component | undefined | Promise<Component | undefined>;
}

/** The wall-clock time between two turns of the event loop, in which signals, input and output are handled. */
const POLL_SECONDS = 0.01;
/**
 * The chip time of one slice. Starting a slice costs about a microsecond. Even the interpreter runs a slice in less
 * wall-clock time than this.
 */
const SLICE_SECONDS = 0.05;

export const hostSeconds = (): number => process.uptime();

/** Firmware may leave SLOW mode at any time, so a slice must not grow as much as that clock would allow. */
const MAX_SLICE_FACTOR = 16;

export class Session {
  readonly components: Component[] = [];
  readonly screen = new Screen();
  /** Claim each output in `Feature.attach`, so that a bad path is reported before the run and not after it. */
  readonly outputs = new Outputs();
  readonly signals = new Signals(this);
  readonly debugInfo: DebugInfo;
  /** The oscillator's frequency. */
  readonly hertz: number;
  /** The oscillator cycle at which the run ends, counted from power-on. */
  lastCycle = Infinity;
  /** The instruction count at which the run ends, counted from power-on. */
  lastInstruction = Infinity;
  sliceSeconds = SLICE_SECONDS;
  /** Whether a component keeps chip time in step with the wall clock. */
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

  /** Waits for the readers of named pipes first, so that a signal during that wait changes no file. */
  async start(): Promise<void> {
    this.signals.listen();
    await this.outputs.open();
    for (const component of this.components) component.start?.();
    this.started = true;
  }

  /** Ends the run after the current slice. */
  stop(reason: Stop): void {
    this.requested ??= reason;
    this.wake();
  }

  /** Ends the session at once, because a plugin has failed. */
  abort(): Promise<void> {
    this.stop('aborted');
    return this.finish('aborted');
  }

  /** Makes a waiting run check again whether it can continue. Call this when input arrives or an output drains. */
  wake(): void {
    this.endWait?.();
  }

  /** Runs until the machine stops, and may be called again to continue. The debugger passes its own `runner`. */
  async run(runner: Pick<AnyMachine, 'runCycles'> = this.machine): Promise<Stop> {
    const { machine, components, lastCycle, lastInstruction } = this;
    const slice = Math.ceil(this.sliceSeconds * this.hertz);
    let nextPoll = 0;
    let stopWhenIdle = true;

    // An extra turn of the event loop, so that input that is already waiting in a pipe is read before the first slice.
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
      // At a slower clock gear the same chip time is less work, so the slice may be longer.
      const gear = this.paced ? 1 : Math.min(clockGearOf(machine), MAX_SLICE_FACTOR);
      const length = Math.min(slice, end - machine.horizon);
      const instructions = lastInstruction - machine.instructions;
      let reason;
      try {
        reason = runner.runCycles(end - machine.horizon, instructions, stopWhenIdle, slice * gear);
      } catch (error) {
        // Only a plugin can make a running machine throw an InputError, for example with a read that is not a byte.
        // The debugger's runner also throws one for a faulty breakpoint condition.
        throw this.plugins && runner === machine && error instanceof InputError ? this.plugins.blame(error) : error;
      }
      for (const component of components) component.flush?.();
      stopWhenIdle = true;
      if (reason === 'halted' && components.some((component) => component.couldWake?.())) {
        // The time limit must be reached even if no input arrives, so chip time passes at the pace of the wall clock.
        const timeout = lastCycle === Infinity ? Infinity : length / this.hertz;
        stopWhenIdle = !this.paced && (await this.wait(timeout)) === 'woken';
      } else if (reason !== 'time' || machine.horizon >= lastCycle) {
        return reason;
      }
    }
  }

  /**
   * Finishes all components; later calls return the same promise. Files are complete as soon as the call returns. The
   * promise also waits for slow readers.
   */
  finish(stop: Stop): Promise<void> {
    return (this.finished ??= this.finishComponents(stop));
  }

  /** The components finish concurrently, so a failed or slow one delays neither the others nor their error messages. */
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
