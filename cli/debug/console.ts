// The front end of `tlcs900 debug`. It reads commands, passes them to the library's command shell, and runs the
// resulting tasks in slices, so that Ctrl-C and serial input work during a long command.
import { InputError } from '../../common/input-error.js';
import { type Command, CommandShell, DebugController, type Runner, type Task } from '../../runtime/entries/debugger.js';
import { expandHome } from '../arguments.js';
import { ExitStatus } from '../exit.js';
import { writeSnapshot } from '../session/save.js';
import type { Session, Stop } from '../session/session.js';
import { fromKeyboard, fromScript, type CommandInput } from './input.js';

export class DebugConsole {
  private readonly shell: CommandShell;
  private readonly input: CommandInput;
  private readonly interactive = process.stdin.isTTY;
  /** The write that the `save` command has started and not yet finished. */
  private saving: Promise<void> | undefined;
  private activity: 'idle' | 'running' | 'replaying' = 'idle';
  private interrupted = false;
  private quitting = false;
  /** Why the machine last stopped, for the report. */
  private stop: Stop = 'breakpoint';

  constructor(private readonly session: Session) {
    this.shell = new CommandShell(new DebugController(session.machine), this.hostCommands());
    this.input = this.interactive ? fromKeyboard(this.shell, () => this.interrupt()) : fromScript();
  }

  async run(): Promise<void> {
    const { session, input } = this;
    session.signals.intercept = (signal) => {
      if (this.interrupt() && signal === 'SIGINT' && !this.quitting) return true;
      this.quit();
      return false;
    };
    try {
      if (this.interactive) session.screen.message("'help' lists the commands; Ctrl-C stops a run");
      await this.execute('frame', 0);
      let number = 0;
      for await (const line of input.lines) {
        if (!this.quitting) await this.execute(line, ++number);
        if (this.quitting) break;
      }
    } catch (error) {
      if (session.plugins?.caused(error)) this.stop = 'aborted';
      throw error;
    } finally {
      this.quit();
      await session.finish(this.stop);
    }
  }

  private hostCommands(): Command[] {
    const save = (path: string): string[] => {
      this.saving = this.save(expandHome(path));
      return [`saved ${path}`];
    };
    return [
      {
        name: 'save',
        usage: 'FILE',
        summary: 'write a snapshot of this moment, for --resume',
        words: () => [],
        run: (_, argument) => save(argument.replace(/^"(.*)"$/, '$1')),
      },
      { name: 'quit', aliases: ['q', 'exit'], summary: 'leave', run: () => (this.quit(), []) },
    ];
  }

  private async save(path: string): Promise<void> {
    const { outputs } = this.session;
    const output = outputs.claim(path);
    this.interrupted = false;
    try {
      await output.open(() => this.interrupted);
      await writeSnapshot(this.session, output);
    } finally {
      outputs.release(output);
    }
  }

  private quit(): void {
    this.quitting = true;
    this.input.close();
  }

  /** Stops the command that is running. Returns false if no command is running. */
  private interrupt(): boolean {
    if (this.activity === 'running') this.session.stop('interrupted');
    this.interrupted = this.activity === 'replaying';
    return this.activity !== 'idle';
  }

  /** After a faulty command, a script continues with its next line, but the exit status is 2. */
  private async execute(line: string, number: number): Promise<void> {
    const { screen, plugins } = this.session;
    try {
      const answer = await this.perform(this.shell.execute(line));
      await this.finishSaving();
      if (!(await screen.print(answer))) this.quit();
    } catch (error) {
      if (!(error instanceof InputError) || plugins?.caused(error)) throw error;
      const message = error.message.replace(/\p{Cc}/gu, ' ');
      screen.message(this.interactive ? message : `line ${number}: ${message}`);
      if (!this.interactive) process.exitCode = ExitStatus.badInput;
    }
  }

  /**
   * `save` may wait for the reader of a named pipe. Ctrl-C cancels that wait in the same way as it cancels a replay.
   */
  private async finishSaving(): Promise<void> {
    if (!this.saving) return;
    this.activity = 'replaying';
    try {
      await this.saving;
    } finally {
      this.saving = undefined;
      this.activity = 'idle';
    }
  }

  private async perform<Result>(task: Task<Result>): Promise<Result> {
    let step = task.next();
    while (!step.done) {
      let answer;
      try {
        answer = await (step.value ? this.runForwards(step.value) : this.yieldToEventLoop());
      } catch (error) {
        task.throw(error);
      } finally {
        this.activity = 'idle';
      }
      step = task.next(answer);
    }
    return step.value;
  }

  private async runForwards(runner: Runner): Promise<Stop> {
    this.activity = 'running';
    this.stop = await this.session.run(runner);
    if (this.stop === 'diagnostic') process.exitCode ??= ExitStatus.failure;
    if (this.stop === 'output-closed') this.quit();
    return this.stop;
  }

  private async yieldToEventLoop(): Promise<Stop | undefined> {
    this.activity = 'replaying';
    this.interrupted = false;
    await new Promise(setImmediate);
    return this.interrupted || this.quitting ? 'interrupted' : undefined;
  }
}
