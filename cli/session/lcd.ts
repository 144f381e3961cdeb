// `--lcd`: writes the picture that the LCD controller has sent, as a plain PBM file, when the run ends.
import { InputError } from '../../common/input-error.js';
import { chipOf } from '../../runtime/entries/machine.js';
import type { Feature } from './session.js';

/** The format asks for lines of at most 70 characters. */
const PBM_LINE = /.{1,70}/g;

export const lcd: Feature<{ readonly lcd?: string }> = {
  addOptions: (command) => command.option('--lcd <file>', "write the LCD controller's last picture, as a PBM file"),

  attach({ machine, outputs, screen }, options) {
    if (options.lcd === undefined) return undefined;
    const { name, peripherals } = chipOf(machine);
    if (!peripherals.some(({ kind, builtIn }) => builtIn && kind === 'LcdController')) {
      throw new InputError(`--lcd: the ${name} has no LCD controller`);
    }
    const output = outputs.claim(options.lcd);
    return {
      finish(stop) {
        if (stop === 'aborted') return undefined;
        const picture = machine.lcdPicture;
        if (!picture) return screen.message('warning: --lcd has no picture to write, since SR mode was not started');
        const lines = picture.rows.flatMap(
          (row) => row.replaceAll('#', '1').replaceAll('.', '0').match(PBM_LINE) ?? [],
        );
        return output.writeWhole(`P1\n${picture.width} ${picture.height}\n${lines.join('\n')}\n`);
      },
    };
  },
};
