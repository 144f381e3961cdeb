// `--report`: writes the counts, the CPU's registers and the diagnostics as JSON when the run ends.
import { type Feature, hostSeconds } from './session.js';

export const report: Feature<{ readonly report?: string }> = {
  addOptions: (command) =>
    command.option('--report <file>', "write the counts, the CPU's registers and the diagnostics as JSON"),

  attach(session, options) {
    if (options.report === undefined) return undefined;
    const output = session.outputs.claim(options.report);
    const start = hostSeconds();
    return {
      finish(stop) {
        if (stop === 'aborted') return undefined;
        const { instructions, states, seconds, diagnostics } = session.machine;
        const cpu = { ...session.machine.cpu.getState(), control: undefined };
        const content = { stop, instructions, states, seconds, hostSeconds: hostSeconds() - start, cpu, diagnostics };
        for (const component of session.components) Object.assign(content, component.report?.());
        return output.writeWhole(`${JSON.stringify(content, undefined, 2)}\n`);
      },
    };
  },
};
