// `--vcd`: records the pins as a waveform.
import { InputError } from '../../common/input-error.js';
import { chipOf, findPin } from '../../runtime/entries/machine.js';
import { collectList, inContext } from '../arguments.js';
import type { Feature } from './session.js';
import { openWriter } from './stream-writer.js';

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
    const { recordWaveform } = await import('../../runtime/entries/recorders.js');
    const pins = vcdPins?.map((name) => inContext('--vcd-pins', () => findPin(chipOf(machine), name)));
    const writer = openWriter(session, path);
    let endWaveform: (() => void) | undefined;
    return {
      start() {
        writer.start();
        endWaveform = recordWaveform(machine, writer.writeText, { pins });
      },
      delay: () => writer.delay(),
      flush: () => writer.flush(),
      finish() {
        endWaveform?.();
        return writer.finish();
      },
    };
  },
};
