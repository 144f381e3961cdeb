// `--plugin`: runs the user's modules inside `run` and `debug`, and ends the command cleanly when one of them fails.
// This folder is loaded only when the option is given.
import { InputError } from '../../common/input-error.js';
import type { MachineFactory } from '../../runtime/entries/chips.js';
import type { AnyMachine, MachineOptions } from '../../runtime/entries/machine.js';
import { exitWhenFlushed, exitWith } from '../exit.js';
import type { PluginErrors, Session } from '../session/session.js';
import { blame, isCausedByPlugin, PluginError, type PluginFile } from './errors.js';
import { findPluginFile, loadPlugin, type Plugin } from './load.js';

/** Node's default of 10 frames can end inside the library, before the frame of the plugin that called it. */
const MAX_STACK_FRAMES = 100;

/** How long a plugin's timers and open handles may keep the process alive after the run. */
const EXIT_DELAY_MILLISECONDS = 1000;

/** The plugins of one command. */
export class PluginHost implements PluginErrors {
  /** Set once the session has started, so that a failure can complete the session's outputs. */
  session: Session | undefined;
  /** The files whose code has started to run. */
  private readonly files: PluginFile[] = [];
  private readonly plugins: Plugin[] = [];
  private failed = false;

  constructor(private readonly paths: readonly string[]) {}

  /** The `peripherals` of all the plugins, merged. */
  get peripherals(): Plugin['peripherals'] {
    return Object.fromEntries(this.plugins.flatMap(({ peripherals }) => Object.entries(peripherals)));
  }

  get hasSetup(): boolean {
    return this.plugins.some(({ setup }) => setup);
  }

  /** Imports the plugins in order. A file that is named twice is imported once. */
  async load(): Promise<void> {
    Error.stackTraceLimit = MAX_STACK_FRAMES;
    for (const file of this.paths.map(findPluginFile)) {
      if (this.files.some(({ realPath }) => realPath === file.realPath)) continue;
      this.files.push(file);
      const plugin = await awaitPlugin(file, 'a top-level await', () => loadPlugin(file));
      for (const kind of Object.keys(plugin.peripherals)) {
        const earlier = this.plugins.find(({ peripherals }) => Object.hasOwn(peripherals, kind));
        if (!earlier) continue;
        throw new PluginError(`${file.path}: ${earlier.path} already gives the kind ${kind}; keep it in one plugin`);
      }
      this.plugins.push(plugin);
    }
  }

  /** Call this when the machine could not be built. It tries each plugin alone, and throws the error of a faulty one. */
  checkPeripherals(create: MachineFactory, { clock, board }: MachineOptions): void {
    const build = (peripherals?: Plugin['peripherals']): unknown => create({ clock, board, peripherals });
    build();
    for (const plugin of this.plugins) {
      try {
        build(plugin.peripherals);
      } catch (error) {
        throw blame([plugin], error);
      }
    }
  }

  /** Calls each plugin's `setup`, in order. */
  async setUp(machine: AnyMachine): Promise<void> {
    for (const plugin of this.plugins) {
      const { cycles } = machine;
      await awaitPlugin(plugin, 'setup', async () => plugin.setup?.(machine));
      if (machine.cycles === cycles) continue;
      console.error(`warning: ${plugin.path}: setup has run the machine; the output of that run is not shown`);
    }
  }

  caused(error: unknown): boolean {
    return this.files.length > 0 && isCausedByPlugin(error);
  }

  blame(error: unknown): InputError {
    return blame(this.files, error);
  }

  /** Runs the whole command, and catches the plugins' errors, including those from their timers and promises. */
  async supervise(command: () => Promise<void>): Promise<void> {
    const fail = (error: unknown): void => void this.fail(error).catch(exitWith);
    process.on('uncaughtException', fail).on('unhandledRejection', fail);
    // A plugin may call process.exit in the middle of the run.
    process.once('exit', () => void this.session?.finish('aborted'));
    await command().then(exitSoon, fail);
  }

  /** Only the first error is reported. A faulty hook has often thrown many times by then. */
  private async fail(error: unknown): Promise<void> {
    if (this.failed) return;
    this.failed = true;
    await this.session?.abort();
    throw this.caused(error) ? this.blame(error) : error;
  }
}

function exitSoon(): void {
  setTimeout(exitWhenFlushed, EXIT_DELAY_MILLISECONDS).unref();
}

/** Awaits a plugin's code. Node would exit with status 0 if that code waited for something that can never happen. */
async function awaitPlugin<Result>(file: PluginFile, what: string, action: () => Promise<Result>): Promise<Result> {
  const reportStall = (): void =>
    exitWith(new InputError(`${file.path}: ${what} waits for a promise that nothing can settle`));
  process.once('beforeExit', reportStall);
  try {
    return await action();
  } catch (error) {
    throw blame([file], error);
  } finally {
    process.off('beforeExit', reportStall);
  }
}
