// The debugger's command interpreter: it finds the command for a line of text, runs it, and provides help and
// completion.
import { InputError } from '../../../../common/input-error.js';
import { didYouMean } from '../../../../common/suggest.js';
import type { DebugController } from '../controller.js';
import { Interruption, type Task } from '../task.js';
import { table } from '../views.js';
import { MODIFY_COMMANDS } from './modify.js';
import type { Command } from './command.js';
import { INSPECT_COMMANDS } from './inspect.js';
import { REVERSE_COMMANDS, FORWARD_COMMANDS } from './execution.js';
import { BREAKPOINT_COMMANDS } from './breakpoints.js';

const MAX_LINE_LENGTH = 4096;

const synopsis = ({ name, usage }: Command): string => (usage ? `${name} ${usage}` : name);

export class CommandShell {
  /** The command that an empty line at the prompt repeats. */
  repetition = '';
  private readonly groups: Readonly<Record<string, readonly Command[]>>;
  private readonly commands: readonly Command[];

  /** @param hostCommands The commands that the host adds because they need a file or a process, such as `save`. */
  constructor(
    private readonly controller: DebugController,
    hostCommands: readonly Command[] = [],
  ) {
    const help: Command = {
      name: 'help',
      aliases: ['h', '?'],
      usage: '[COMMAND]',
      summary: "list the commands, or explain one; 'help print' explains expressions",
      words: () => this.commands.map(({ name }) => name),
      run: (_, name) => (name === '' ? this.overview() : this.explain(this.find(name))),
    };
    this.groups = {
      Running: FORWARD_COMMANDS,
      'Going back': REVERSE_COMMANDS,
      Stopping: BREAKPOINT_COMMANDS,
      Looking: INSPECT_COMMANDS,
      Changing: MODIFY_COMMANDS,
      Others: [...hostCommands, help],
    };
    this.commands = Object.values(this.groups).flat();
  }

  /** Runs one command line, and returns the text to show. Every line of that text ends in a newline. */
  *execute(line: string): Task<string> {
    if (line.length > MAX_LINE_LENGTH) throw new InputError(`a command may have ${MAX_LINE_LENGTH} characters at most`);
    // A leading `info` is ignored, so that gdb's `info registers` works.
    const [, name, argument] = /^(?:(?:info|i)\s+)?([^\s#]\S*)\s*(.*)$/is.exec(line.trim()) ?? [];
    if (name === undefined) return '';
    this.repetition = '';
    const command = this.find(name);
    const { usage = '' } = command;
    const required = usage.replace(/\[.*?\]+/g, '').trim();
    if (argument === '' ? required !== '' : usage === '') throw new InputError(`write '${synopsis(command)}'`);
    try {
      const result = command.run(this.controller, argument);
      const lines = 'next' in result ? yield* result : result;
      if (command.repeats) this.repetition = line;
      // Source lines and symbols come from the user's files, so remove control characters that a terminal would obey.
      return lines.map((each) => `${each.replace(/\p{Cc}/gu, ' ')}\n`).join('');
    } catch (error) {
      if (error instanceof Interruption) return 'interrupted; the machine is where it was\n';
      throw error;
    }
  }

  /** Returns the completions of the line's last word, and that word as typed so far. */
  complete(line: string): [words: string[], start: string] {
    const name = /^\s*(\S+)\s/.exec(line)?.[1];
    const start = (name === undefined ? /\S*$/ : /(?:[\p{L}\w.@?$]|(?<=^\s*catch\s.*)-)*$/u).exec(line)?.[0] ?? '';
    const words =
      name === undefined
        ? this.commands.map((command) => command.name)
        : (this.lookUp(name)?.words?.(this.controller) ?? this.controller.scope.names);
    const matching = words.filter((word) => word.toUpperCase().startsWith(start.toUpperCase()));
    // Names ignore letter case, but a line editor accepts only completions that start exactly as typed.
    const recased = (word: string): string =>
      word.startsWith(start) ? word : start + word.slice(start.length).toLowerCase();
    return [[...new Set(matching.map(recased))].sort(), start];
  }

  /** Finds a command by its name, by an alias, or by a prefix that only one name has. */
  private lookUp(text: string): Command | undefined {
    const word = text.toLowerCase();
    const exact = this.commands.find(({ name, aliases }) => name === word || aliases?.includes(word));
    const started = this.commands.filter(({ name }) => name.startsWith(word));
    return exact ?? (started.length === 1 ? started[0] : undefined);
  }

  private find(text: string): Command {
    const command = this.lookUp(text);
    if (command) return command;
    const advice = didYouMean(
      text,
      this.commands.map(({ name }) => name),
    );
    throw new InputError(`there is no command '${text}'; ${advice ?? "'help' lists them"}`);
  }

  private overview(): string[] {
    const lines = table(this.commands.map((command) => [`  ${synopsis(command)}`, command.summary]));
    return Object.entries(this.groups).flatMap(([heading, { length }]) => [`${heading}:`, ...lines.splice(0, length)]);
  }

  private explain(command: Command): string[] {
    const { summary, aliases, details = [] } = command;
    const lines = [summary, ...details, ...(aliases ? [`Also: ${aliases.join(', ')}`] : [])];
    return [synopsis(command), ...lines.map((line) => `  ${line}`)];
  }
}
