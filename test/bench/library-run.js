// Runs one job of checkout.ts as a user's script would. The arguments are the library's URL, and the job as JSON.
import { readFileSync, writeFileSync } from 'node:fs';

const { Debugger, readImage, Tmp91c829 } = await import(process.argv[2]);
const job = JSON.parse(process.argv[3]);
const time = job.milliseconds && `${job.milliseconds}ms`;

const mcu = new Tmp91c829({ engine: job.engine, board: job.board, pins: job.pins });
mcu.load(readImage(readFileSync(job.image)));
if (job.entry) mcu.cpu.setState({ pc: job.entry });
for (const [input, volts] of Object.entries(job.analog ?? {})) mcu.analog[input].set(volts);

if (job.watch) {
  const debug = new Debugger(mcu);
  debug.watch(job.watch, { condition: job.condition });
  debug.continue(time);
} else {
  mcu.run({ time, instructions: job.instructions });
}

const { instructions, states, seconds, diagnostics } = mcu;
writeFileSync(job.report, JSON.stringify({ instructions, states, seconds, cpu: mcu.cpu.getState(), diagnostics }));
process.stdout.write(mcu.serial0.output);
