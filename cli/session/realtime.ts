import { type Feature, hostSeconds } from './session.js';

/** Short enough for typing to feel immediate, in seconds. */
const SLICE_SECONDS = 0.01;
/** Time lost beyond this, to a slow reader or a busy host, is not made up in a sprint. */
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
