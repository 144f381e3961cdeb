import { InputError } from '../../common/input-error.js';
import { findPin } from '../../runtime/machine/pins/pin-names.js';
import { collectList, inContext } from '../arguments.js';
import { openOutlet } from './outlet.js';
import type { Feature } from './session.js';

export const waveform: Feature<{ readonly vcd?: string; readonly vcdPins?: readonly string[] }> = {
  addOptions: (command) =>
    command
      .option('--vcd <file>', 'record the pins, for GTKWave or PulseView')
      .option('--vcd-pins <names>', 'record only these, separated by commas; repeatable', collectList),

  async attach(session, { vcd: path, vcdPins }) {
    if (path === undefined) {
      if (vcdPins) throw new InputError('there is no waveform to narrow; add --vcd FILE');
      return undefined;
    }
    const { machine } = session;
    const { recordWaveform } = await import('../../runtime/tools/waveform.js');
    const pins = vcdPins?.map((name) => inContext('--vcd-pins', () => findPin(machine.system.chip, name)));
    const outlet = openOutlet(session, path);
    let endWaveform: (() => void) | undefined;
    return {
      start() {
        outlet.start();
        endWaveform = recordWaveform(machine, outlet.writeText, { pins });
      },
      delay: () => outlet.delay(),
      flush: () => outlet.flush(),
      finish() {
        endWaveform?.();
        return outlet.finish();
      },
    };
  },
};
