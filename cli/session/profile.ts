import type { Feature } from './session.js';

/** The most routines that are printed. `--report` lists all of them. */
const MAX_ROUTINES = 30;

export const profile: Feature<{ readonly profile?: boolean }> = {
  addOptions: (command) => command.option('--profile', 'show where the states went, and how deep the stack got'),

  async attach({ machine, screen }, options) {
    if (!options.profile) return undefined;
    const { formatProfile, recordProfile } = await import('../../runtime/entries/recorders.js');
    const endProfile = recordProfile(machine);
    return {
      report: () => ({ profile: endProfile() }),
      finish(stop) {
        if (stop !== 'aborted') screen.message(formatProfile(endProfile(), MAX_ROUTINES).trimEnd());
      },
    };
  },
};
