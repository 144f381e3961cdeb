import { spawnSync } from 'node:child_process';

/** Node reads these certificates at every start, which can take longer than the rest of its start-up. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a process to its end, and gives its output and the wall-clock seconds that it took. */
export function timed(file, args, options = {}) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(file, args, { encoding: 'utf8', env, ...options });
  if (error) throw error;
  return { status, stdout, stderr, seconds: (performance.now() - start) / 1000 };
}

/** Like `timed`, for a process that must succeed and print nothing on standard error. */
export function timedSuccess(file, args, options = {}) {
  const result = timed(file, args, options);
  if (result.status !== 0 || result.stderr) throw new Error(`${file} ${args.join(' ')} failed:\n${result.stderr}`);
  return result;
}

/** Does each measurement in turn, again and again, so that all meet the same host. Gives each one's median. */
export function inTurns(runs, measurements) {
  const rounds = Array.from({ length: runs }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => median(rounds.map((round) => round[index])));
}
