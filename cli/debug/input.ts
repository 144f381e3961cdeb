// Where the debugger's commands come from.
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
  /** Ends `lines`, and gives the terminal back as it was. */
  close(): void;
}

/** `interrupt` is told of Ctrl-C, and says whether there was anything to stop. */
export function fromKeyboard(shell: CommandShell, interrupt: () => boolean): CommandInput {
  const editor = createInterface({
    input: process.stdin,
    // The prompt is no result, so it stays on the terminal when standard output goes to a file.
    output: process.stdout.isTTY ? process.stdout : process.stderr,
    prompt: PROMPT,
    historySize: HISTORY_LENGTH,
    removeHistoryDuplicates: true,
    completer: (line: string) => shell.complete(line),
  });
  let open = true;
  editor.on('close', () => (open = false));
  // A terminal that has hung up, which the session takes for SIGHUP.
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

/** Each line is taken as it comes, so that a program can hold a dialogue. */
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
        // UTF-16 cannot be cut at a byte, so it waits for the end.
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
