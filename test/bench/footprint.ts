// The sections on start-up and memory.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble, writeImage } from '../../runtime/index.js';
import { inTurns } from './processes.js';
import { fixed, startTable, times } from './table.js';

const TINY = ' org 0ff0000h\nreset: ld (WDMOD),0\n ld (WDCR),0b1h\n halt\n org 0ffff00h\n dl reset';

const DERIVED_CHIP = {
  extends: 'tmp91c829',
  formatVersion: 1,
  name: 'Derived',
  registers: { TA01RUN: { fields: { TA0RUN: { bits: '4' } } } },
};

/** A short run is noisier than a long one, so it is repeated this many times as often. */
const REPEATS = 3;

const hundredMachines = (libraryUrl, image) => `
  import { readFileSync } from 'node:fs';
  import { readImage, Tmp91c829 } from '${libraryUrl}';
  const start = performance.now();
  const image = readImage(readFileSync(${JSON.stringify(image)}));
  Array.from({ length: 100 }, () => new Tmp91c829()).forEach((mcu) => mcu.load(image));
  console.log((performance.now() - start) / 1000);`;

function writeTiny(folder) {
  const image = join(folder, 'tiny.hex');
  writeFileSync(image, writeImage(assemble(TINY), 'hex'));
  return image;
}

/** The command's first run saves its bytecode, so that run must not be timed. */
export const warmUp = (checkout, folder) => checkout.node([checkout.command, 'run', writeTiny(folder)]);

export function printStartUp({ ours, theirs, runs, folder }) {
  const [image, chip] = [writeTiny(folder), join(folder, 'chip.json')];
  writeFileSync(chip, JSON.stringify(DERIVED_CHIP));
  const measurements = {
    'run of a tiny image': (checkout) => checkout.node([checkout.command, 'run', image]).seconds,
    'the same with --chip': (checkout) => checkout.node([checkout.command, 'run', image, '--chip', chip]).seconds,
    'a hundred machines': (checkout) =>
      Number(checkout.node(['--input-type=module', '-e', hundredMachines(checkout.libraryUrl, image)]).stdout),
  };

  const row = startTable('start-up', {
    seconds: ([seconds]) => fixed(seconds, 3),
    'node -e 0': ([, bare]) => fixed(bare, 3),
    'times as long': ([seconds, bare]) => times(seconds / bare),
    ...(theirs && { 'vs checkout': ([seconds, , other]) => times(other / seconds) }),
  });
  for (const [name, measure] of Object.entries(measurements)) {
    const turns = [() => measure(ours), () => ours.node(['-e', '0']).seconds, () => theirs && measure(theirs)];
    row(name, inTurns(runs * REPEATS, turns));
  }
}

/** Runs a job, and gives its count of instructions and the most megabytes that it had in real memory. */
function peakMemory(job, { ours, folder }) {
  const [probe, result] = [join(folder, 'probe.cjs'), join(folder, 'kilobytes.txt')];
  const write = `require('fs').writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS))`;
  writeFileSync(probe, `process.on('exit', () => ${write});`);
  const { report } = ours.run({ ...job, nodeOptions: ['--require', probe] });
  return { instructions: report.instructions, megabytes: (Number(readFileSync(result, 'utf8')) * 1024) / 1e6 };
}

/** A program that halts cannot run for longer, so it is compared with its first tenth. */
export function printMemory(programs, bench) {
  const row = startTable('peak memory, MB', {
    'a tenth': ({ tenth }) => fixed(tenth?.megabytes, 0),
    'as timed': ({ whole }) => fixed(whole.megabytes, 0),
    'ten times': ({ tenfold }) => fixed(tenfold?.megabytes, 0),
  });
  for (const program of programs) {
    const whole = peakMemory(program, bench);
    const other = program.milliseconds
      ? { tenfold: peakMemory({ ...program, milliseconds: program.milliseconds * 10 }, bench) }
      : { tenth: peakMemory({ ...program, instructions: Math.ceil(whole.instructions / 10) }, bench) };
    row(program.name, { whole, ...other });
  }
}
