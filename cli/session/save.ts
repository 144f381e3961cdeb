import type { Feature } from './session.js';

export const save: Feature<{ readonly save?: string; readonly resume?: string }> = {
  addOptions: (command) => command.option('--save <file>', 'write a snapshot of the whole machine when the run stops'),

  attach(session, { save: path, resume }) {
    if (path === undefined) return undefined;
    // The one input that an output may replace: a long run is carried on in its own file.
    const output = session.outputs.claim(path, resume);
    return { finish: () => output.writeWhole(session.machine.save()) };
  },
};
