import { Command, InvalidArgumentError } from 'commander';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printAssembler } from './assembler.js';
import { Checkout } from './checkout.js';
import { printMemory, printStartUp, warmUp } from './footprint.js';
import { findMame, parsePeer } from './peers.js';
import { writePrograms } from './programs.js';
import { hasWatchpoint, printEngines, printSpeed, printWatchpoints } from './throughput.js';

const speedOf = (group) => ({
  takes: (program) => program.group === group,
  print: (programs, bench) => printSpeed(group, programs, bench),
});

/** The sections, in the order in which they run. `takes` picks a section's programs, if it has any. */
const SECTIONS = {
  workloads: speedOf('workloads'),
  firmware: speedOf('firmware'),
  shapes: speedOf('shapes'),
  engines: { takes: ({ name }) => ['calls', 'rewriting'].includes(name), print: printEngines },
  watchpoints: { takes: hasWatchpoint, print: printWatchpoints },
  'start-up': { print: (_, bench) => printStartUp(bench) },
  memory: { takes: () => true, print: printMemory },
  assembler: { print: printAssembler },
};

function choosePrograms(names, folder, seconds) {
  const all = writePrograms(folder, seconds * 1000);
  const unknown = names.find((name) => !all.some((program) => program.name === name));
  if (unknown) throw new Error(`there is no program ${unknown}; choose from ${all.map(({ name }) => name).join(', ')}`);
  return all.filter(({ name }) => names.length === 0 || names.includes(name));
}

function choosePeers({ mame, peer: others = [] }) {
  const found = mame ? findMame() : undefined;
  if (mame && !found) console.error('MAME is not installed, so it is left out.');
  return found ? [found, ...others] : others;
}

function runBench(names, options, folder) {
  const { runs, node, library, checkout } = options;
  const open = (root) => new Checkout(root, { node, library, folder });
  const [ours, theirs] = [open(join(import.meta.dirname, '../..')), checkout && open(checkout)];
  const bench = { ours, theirs, peers: choosePeers(options), runs, folder };
  const programs = choosePrograms(names, folder, options.seconds);
  const wanted = options.sections ?? (names.length > 0 ? ['workloads', 'firmware', 'shapes'] : Object.keys(SECTIONS));

  for (const each of [ours, theirs]) if (each) warmUp(each, folder);
  const version = ours.node(['--version']).stdout.trim();
  console.log(`Node ${version}, through the ${library ? 'library' : 'command'}. Times are those of whole processes.`);
  for (const [name, { takes, print }] of Object.entries(SECTIONS)) {
    const taken = takes && programs.filter(takes);
    if (wanted.includes(name) && taken?.length !== 0) print(taken, bench);
  }
}

function parseCount(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

function parseSections(text) {
  const [names, known] = [text.split(','), Object.keys(SECTIONS)];
  if (!names.every((name) => known.includes(name))) throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
  return names;
}

const program = new Command('npm run bench --')
  .argument('[programs...]', 'time only these')
  .option('--sections <names>', `only these, separated by commas: ${Object.keys(SECTIONS).join(', ')}`, parseSections)
  .option('--runs <count>', 'take the median of so many', parseCount, 3)
  .option('--seconds <count>', 'the chip time of each firmware-shaped program', parseCount, 10)
  .option('--checkout <folder>', 'also time this built checkout, and print the ratios')
  .option('--library', 'run the programs from a script that uses the library, instead of the command')
  .option('--node <file>', 'the Node binary that runs the programs', process.execPath)
  .option('--peer <name=command>', 'also time this emulator; repeatable', (text, all = []) => [...all, parsePeer(text)])
  .option('--no-mame', 'leave MAME out')
  .parse();
const folder = mkdtempSync(join(tmpdir(), 'tlcs900-bench-'));
try {
  runBench(program.args, program.opts(), folder);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
