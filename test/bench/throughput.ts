// The sections that time whole programs. They compare the runs' results, so that a wrong one cannot pass as speed.
import { isDeepStrictEqual } from 'node:util';
import { writeExpected } from './peers.js';
import { inTurns } from './processes.js';
import { fixed, startTable, times } from './table.js';

const STATES_A_SECOND = 36e6 / 2;
const WORKLOADS = 4;
/** The interpreter checks this much of each firmware-shaped program. */
const CHECKED_MILLISECONDS = 200;

/** For each program, a byte that it seldom writes, among variables that it uses all the time. */
const WATCHED = { crc32: 0x1004, vm: 0x101c, superloop: 0x1214 };

const mean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const least = (values) => Math.min(...values);
const outcome = ({ instructions, states, cpu }) => ({ instructions, states, cpu });

/** Times the runs of one program, and throws unless they all end as the first one did. */
class Race {
  time(checkout, job) {
    const { seconds, report } = checkout.run(job);
    this.outcome ??= outcome(report);
    if (isDeepStrictEqual(outcome(report), this.outcome)) return seconds;
    const both = [this.outcome, outcome(report)].map((each) => JSON.stringify(each)).join('\n');
    throw new Error(
      `${job.name} ended differently in ${checkout.command}, on the ${job.engine ?? 'translator'}:\n${both}`,
    );
  }

  /** The figures of a run that took `seconds`, where the other checkout took `theirs`. */
  figures(seconds, theirs) {
    const { instructions, states } = this.outcome;
    return {
      seconds,
      mips: instructions / seconds / 1e6,
      vsChip: states / STATES_A_SECOND / seconds,
      vsCheckout: theirs / seconds,
    };
  }
}

const speedColumns = ({ theirs }) => ({
  seconds: ({ seconds }) => fixed(seconds, 3),
  MIPS: ({ mips }) => fixed(mips, 1),
  'vs real chip': ({ vsChip }) => times(vsChip),
  ...(theirs && { 'vs checkout': ({ vsCheckout }) => times(vsCheckout) }),
});

function checkEngines(program, { ours }) {
  const race = new Race();
  for (const engine of ['interpreter', 'translator'])
    race.time(ours, { ...program, engine, milliseconds: CHECKED_MILLISECONDS });
}

/** Times a program on both checkouts, and on the peers if they can run it. */
function measure(program, { ours, theirs, peers, runs }) {
  const race = new Race();
  const timePeer = (peer) => {
    writeExpected(program, race.outcome.instructions);
    return peer.measure(program);
  };
  const [seconds, theirSeconds, ...peerSeconds] = inTurns(runs, [
    () => race.time(ours, program),
    () => theirs && race.time(theirs, program),
    ...(program.compute ? peers : []).map((peer) => () => timePeer(peer)),
  ]);
  return { ...race.figures(seconds, theirSeconds), peerMips: peerSeconds.map((each) => race.figures(each).mips) };
}

function summarise(results, combine) {
  const of = (figure) => combine(results.map(figure));
  return {
    mips: of(({ mips }) => mips),
    vsChip: of(({ vsChip }) => vsChip),
    vsCheckout: of(({ vsCheckout }) => vsCheckout),
    peerMips: results[0].peerMips.map((_, index) => of(({ peerMips }) => peerMips[index])),
  };
}

/**
 * Prints a row for each program of a group. A program that the peers cannot run is compared with their mean rates on
 * the workloads, if all of those were timed before.
 */
export function printSpeed(group, programs, bench) {
  const peerColumns = bench.peers.flatMap(({ name }, index) => [
    [`${name} MIPS`, ({ peerMips }) => fixed(peerMips[index], 1)],
    [`vs ${name}`, ({ mips, peerMips }) => times(mips / (peerMips[index] ?? bench.peerMeans?.[index]))],
  ]);
  const row = startTable(group, { ...speedColumns(bench), ...Object.fromEntries(peerColumns) });
  const results = programs.map((program) => {
    if (group === 'firmware') checkEngines(program, bench);
    const result = measure(program, bench);
    row(program.name, result);
    return result;
  });

  if (group === 'shapes') return;
  const means = summarise(results, mean);
  row('geometric mean', means);
  if (group === 'firmware') row('worst', summarise(results, least));
  else if (results.length === WORKLOADS) bench.peerMeans = means.peerMips;
}

export function printEngines(programs, bench) {
  const { ours, theirs, runs } = bench;
  const row = startTable('engines', speedColumns(bench));
  for (const program of programs) {
    const race = new Race();
    for (const engine of ['translator', 'interpreter']) {
      const job = { ...program, engine };
      const seconds = inTurns(runs, [() => race.time(ours, job), () => theirs && race.time(theirs, job)]);
      row(`${program.name}, ${engine}`, race.figures(...seconds));
    }
  }
}

export const hasWatchpoint = ({ name }) => name in WATCHED;

export function printWatchpoints(programs, { ours, runs }) {
  const row = startTable('watchpoints', {
    'seconds without': ([without]) => fixed(without, 3),
    'seconds with': ([, watched]) => fixed(watched, 3),
    speed: ([without, watched]) => times(without / watched),
  });
  for (const program of programs) {
    const race = new Race();
    const jobs = [program, { ...program, watch: WATCHED[program.name] }];
    row(
      program.name,
      inTurns(
        runs,
        jobs.map((job) => () => race.time(ours, job)),
      ),
    );
  }
}
