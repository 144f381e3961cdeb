// `--realtime`: delays the machine so that chip time does not run ahead of the wall clock.
import { type Feature, hostSeconds } from './session.js';

/** Short enough for the response to a key to feel immediate. */
const SLICE_SECONDS = 0.01;
/** After a slow reader or a busy host has delayed the run, it catches up by at most this much. */
const MAX_LAG_SECONDS = 0.1;

export const realtime: Feature<{ readonly realtime?: boolean }> = {
  addOptions: (command) => command.option('--realtime', 'run no faster than the real chip'),

  attach(session, options) {
    if (!options.realtime) return undefined;
    session.paced = true;
    session.sliceSeconds = SLICE_SECONDS;
    let offset: number | undefined;
    return {
      delay() {
        const difference = hostSeconds() - session.machine.seconds;
        offset = Math.max(offset ?? difference, difference - MAX_LAG_SECONDS);
        return offset - difference;
      },
    };
  },
};
