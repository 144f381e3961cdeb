import { STANDARD_OUTPUT } from '../outputs/destination.js';
import type { Output } from '../outputs/output.js';
import type { Feature, Session } from './session.js';

/** Unlike the records that are text, a snapshot is of no use behind other output. */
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
    // The one input that an output may replace: a long run is carried on in its own file.
    const output = session.outputs.claim(path, resume);
    return { finish: (stop) => (stop === 'aborted' ? undefined : writeSnapshot(session, output)) };
  },
};
