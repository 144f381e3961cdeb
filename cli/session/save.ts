// `--save`, and the debugger's `save` command: write a snapshot.
import { STANDARD_OUTPUT } from '../outputs/destination.js';
import type { Output } from '../outputs/output.js';
import type { Feature, Session } from './session.js';

/** Warns if other output precedes the snapshot on standard output, because such a file cannot be resumed. */
export function writeSnapshot({ machine, screen }: Session, output: Output): Promise<void> {
  const { destination } = output;
  if (destination.kind === 'descriptor' && destination.descriptor === STANDARD_OUTPUT && screen.hasPrinted) {
    screen.message('warning: the snapshot follows other text on standard output, so --resume cannot read it');
  }
  return output.writeWhole(machine.save());
}

export const save: Feature<{ readonly save?: string; readonly resume?: string }> = {
  addOptions: (command) => command.option('--save <file>', 'write a snapshot of the whole machine when the run stops'),

  attach(session, { save: path, resume }) {
    if (path === undefined) return undefined;
    // The file of `--resume` is the only input that an output may replace, so that a long run can continue in one file.
    const output = session.outputs.claim(path, resume);
    return { finish: (stop) => (stop === 'aborted' ? undefined : writeSnapshot(session, output)) };
  },
};
