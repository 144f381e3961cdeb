// Reads the debugger's commands, from a terminal with line editing or from a script on standard input.
import { createInterface } from 'node:readline';
import { decodeText } from '../../common/decode-text.js';
import { InputError } from '../../common/input-error.js';
import { describeSystemError, isSystemError } from '../../common/node/system-error.js';
import { CommandShell } from '../../runtime/entries/debugger.js';

const PROMPT = '(tlcs900) ';
const HISTORY_LENGTH = 1000;
const MAX_BUFFERED = 16 << 20;
const LINE_ENDS = [0x0a, 0x0d];

export interface CommandInput {
  readonly lines: AsyncIterable<string>;
  /** Ends `lines`, and restores the terminal's settings. */
  close(): void;
}

/** `interrupt` is called for Ctrl-C, and returns whether a command was running. */
export function fromKeyboard(shell: CommandShell, interrupt: () => boolean): CommandInput {
  const editor = createInterface({
    input: process.stdin,
    // The prompt is not part of the results, so it stays on the terminal when standard output is redirected.
    output: process.stdout.isTTY ? process.stdout : process.stderr,
    prompt: PROMPT,
    historySize: HISTORY_LENGTH,
    removeHistoryDuplicates: true,
    completer: (line: string) => shell.complete(line),
  });
  let open = true;
  editor.on('close', () => (open = false));
  // An error here means that the terminal has hung up. The session handles that as SIGHUP.
  editor.on('error', () => undefined);
  editor.on('SIGINT', () => {
    if (interrupt()) return;
    editor.write(null, { ctrl: true, name: 'e' });
    editor.write(null, { ctrl: true, name: 'u' });
    process.stderr.write("\n'quit' or Ctrl-D leaves\n");
    editor.prompt();
  });

  async function* lines(): AsyncGenerator<string> {
    editor.prompt();
    for await (const line of editor) {
      yield line.trim() === '' ? shell.repetition : line;
      if (open) editor.prompt(true);
    }
    process.stderr.write('\n');
  }
  return { lines: lines(), close: () => editor.close() };
}

/** Yields each line as soon as it arrives, so that another program can drive the debugger through pipes. */
export function fromScript(): CommandInput {
  let open = true;
  async function* lines(): AsyncGenerator<string> {
    let buffered = Buffer.alloc(0);
    let afterReturn = false;
    function take(length: number): string[] {
      const part = buffered.subarray(afterReturn && buffered[0] === LINE_ENDS[0] ? 1 : 0, length);
      afterReturn = part.at(-1) === LINE_ENDS[1];
      buffered = buffered.subarray(length);
      return part.length === 0 ? [] : decodeText(part).replace(/\n$/, '').split('\n');
    }
    try {
      for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
        buffered = Buffer.concat([buffered, chunk]);
        if (buffered.length > MAX_BUFFERED) throw new InputError('standard input: this is not a script of commands');
        // A zero byte means UTF-16, which cannot be split at a line feed byte. Such input is decoded whole, at its end.
        if (!buffered.includes(0)) yield* take(Math.max(...LINE_ENDS.map((end) => buffered.lastIndexOf(end))) + 1);
      }
    } catch (error) {
      if (!open) return;
      throw isSystemError(error) ? new InputError(`standard input: cannot read: ${describeSystemError(error)}`) : error;
    }
    if (open) yield* take(buffered.length);
  }
  return {
    lines: lines(),
    close() {
      open = false;
      process.stdin.destroy();
    },
  };
}
