// `--until`: stops the run when the main serial channel has sent a text, and fails the run if the text never comes.
import { InputError } from '../../common/input-error.js';
import { formatDuration } from '../../common/units.js';
import { mainChannelOf, requestStop } from '../../runtime/entries/machine.js';
import { ExitStatus } from '../exit.js';
import type { Feature } from './session.js';

export const until: Feature<{ readonly until?: string }> = {
  addOptions: (command) =>
    command.option('--until <text>', 'stop once channel 0 has sent this; exit 1 if it never does'),

  attach({ machine, screen, debugInfo }, options) {
    if (options.until === undefined) return undefined;
    if (options.until === '') throw new InputError('--until needs some text to wait for');
    const wanted = Buffer.from(options.until).toString('latin1');
    let latest = '';
    let seen = false;
    const channel = mainChannelOf(machine);
    machine.serial(channel).onByte((byte) => {
      latest = (latest + String.fromCharCode(byte)).slice(-wanted.length);
      if (latest !== wanted) return;
      seen = true;
      requestStop(machine, 'until');
    });
    return {
      finish(stop) {
        if (seen || stop === 'aborted') return;
        process.exitCode = ExitStatus.failure;
        screen.message(
          `channel ${channel} never sent ${JSON.stringify(options.until)}: the run stopped (${stop}) ` +
            `after ${formatDuration(machine.seconds)}, at ${debugInfo.describe(machine.cpu.pc)}`,
        );
        if (/\\[nrtx]/.test(wanted)) screen.message("--until takes no escapes; in bash, write $'...' for them");
      },
    };
  },
};
