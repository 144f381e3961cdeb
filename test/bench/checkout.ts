import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { timedSuccess } from './processes.js';

const LIBRARY_RUN = join(import.meta.dirname, 'library-run.js');

/** A watchpoint with this condition sees every write, and never stops the run. */
const NEVER = 'PC == 0';

/** A built copy of this project, which runs each program in a process of its own. */
export class Checkout {
  /** `node` is the binary to use, and `folder` takes scratch files. With `library`, a script replaces the command. */
  constructor(root, { node, library, folder }) {
    this.command = resolve(root, 'dist/cli/main.js');
    this.libraryUrl = pathToFileURL(resolve(root, 'dist/runtime/index.js')).href;
    this.settings = { node, library, folder };
    if (!existsSync(this.command)) throw new Error(`${root} is not a built checkout; run npm ci there`);
  }

  node(args, options) {
    return timedSuccess(this.settings.node, args, options);
  }

  /**
   * Runs a program, and gives the `seconds` of the whole process and the `report` of the run. A job is a program of
   * programs.ts. It may also have an `engine`, a limit of `instructions`, an address to `watch`, and `nodeOptions`.
   */
  run(job) {
    const { library, folder } = this.settings;
    const file = join(folder, 'report.json');
    rmSync(file, { force: true });
    const { stdout, seconds } = library ? this.runLibrary(job, file) : this.runCommand(job, file);
    const report = JSON.parse(readFileSync(file, 'utf8'));
    if (job.checksum && !job.instructions && !stdout.includes(`${job.checksum}\n`))
      throw new Error(`${job.name} printed ${JSON.stringify(stdout)}, not ${job.checksum}`);
    if (report.diagnostics.length > 0 || job.isSound?.(report) === false)
      throw new Error(`${job.name} did not run as it was meant to`);
    return { seconds, report };
  }

  runLibrary({ nodeOptions = [], ...job }, report) {
    const settings = { ...job, condition: NEVER, report };
    return this.node([...nodeOptions, LIBRARY_RUN, this.libraryUrl, JSON.stringify(settings)]);
  }

  runCommand({ image, entry, engine, board, pins, analog, milliseconds, instructions, watch, nodeOptions }, report) {
    const boardFile = join(this.settings.folder, 'board.json');
    if (board) writeFileSync(boardFile, JSON.stringify(board));
    const option = (name, value) => (value === undefined ? [] : [name, String(value)]);
    const each = (name, values = {}) => Object.entries(values).flatMap((entry) => [name, entry.join('=')]);
    const args = [
      ...(nodeOptions ?? []),
      ...[this.command, watch ? 'debug' : 'run', image, '--report', report],
      ...option('--entry', entry),
      ...option('--engine', engine),
      ...option('--board', board && boardFile),
      ...each('--pin', pins),
      ...each('--analog', analog),
    ];
    const time = milliseconds && `${milliseconds}ms`;
    if (watch) return this.node(args, { input: `watch ${watch} if ${NEVER}\ncontinue ${time ?? ''}\n` });
    return this.node([...args, '--no-stdin', ...option('--time', time), ...option('--max-instructions', instructions)]);
  }
}
