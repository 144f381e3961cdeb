import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');
export const command = join(root, 'dist/cli/main.js');

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a process to its end, and gives its output and the wall-clock seconds that it took. */
export function timed(file, args, options = {}) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(file, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr, seconds: (performance.now() - start) / 1000 };
}

/** Node with these arguments, which must succeed and print nothing on standard error. */
export function node(...args) {
  const result = timed(process.execPath, args);
  if (result.status !== 0 || result.stderr) throw new Error(`node ${args.join(' ')} failed:\n${result.stderr}`);
  return result;
}

/** Does each measurement in turn, again and again, so that all meet the same host. Gives each one's median. */
export function inTurns(runs, measurements) {
  const rounds = Array.from({ length: runs }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => median(rounds.map((round) => round[index])));
}
