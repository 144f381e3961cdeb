import { formatDuration } from '../../common/units.js';
import { type Feature, hostSeconds } from './session.js';

/** Both are wall-clock times. */
const FIRST_SHOWN_SECONDS = 1;
const INTERVAL_SECONDS = 0.25;

/** Shows on a terminal how far a long run has come. */
export const progress: Feature<unknown> = {
  attach(session) {
    const { machine, screen, debugInfo } = session;
    let last = { host: hostSeconds(), chip: machine.seconds };
    let due = last.host + FIRST_SHOWN_SECONDS;
    return {
      flush() {
        const host = hostSeconds();
        if (host < due) return;
        const chip = machine.seconds;
        const speed = (chip - last.chip) / (host - last.host);
        const figures = [
          `${formatDuration(Number(chip.toPrecision(4)))} of chip time`,
          `${Math.round(machine.instructions / 1e6)}M instructions`,
          `${speed.toFixed(1)}x real time`,
        ];
        screen.showStatus(`${figures.join(', ')}, at ${debugInfo.describe(machine.cpu.pc)}`);
        last = { host, chip };
        due = host + INTERVAL_SECONDS;
      },
      finish: () => screen.clearStatus(),
    };
  },
};
