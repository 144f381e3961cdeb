import type { Command } from 'commander';
import { addSetupOptions, setUpMachine, type SetupOptions } from '../machine-setup.js';
import { diagnostics } from './diagnostics.js';
import { limits } from './limits.js';
import { profile } from './profile.js';
import { progress } from './progress.js';
import { realtime } from './realtime.js';
import { report } from './report.js';
import { save } from './save.js';
import { serial } from './serial/index.js';
import { type Feature, Session } from './session.js';
import { trace } from './trace.js';
import { until } from './until.js';
import { waveform } from './waveform.js';

/** In the order of the help text, by heading. */
const FEATURES = {
  'Stopping:': [limits, until],
  'Serial channels:': [serial, realtime],
  'Records:': [progress, report, save, waveform, trace, profile, diagnostics],
} as const;

type OptionsOf<Each> = (Each extends Feature<infer Options> ? (options: Options) => void : never) extends (
  options: infer All,
) => void
  ? All
  : never;

export type SessionOptions = SetupOptions & OptionsOf<(typeof FEATURES)[keyof typeof FEATURES][number]>;

/** The arguments and options that `run` and `debug` share. */
export function addSessionOptions(command: Command): void {
  addSetupOptions(command);
  for (const [heading, features] of Object.entries(FEATURES)) {
    for (const feature of features) feature.addOptions?.(command.optionsGroup(heading));
  }
}

/** `prints` says that the command writes to standard output itself. */
export async function openSession(
  files: readonly string[],
  options: SessionOptions,
  { prints = false } = {},
): Promise<Session> {
  const session = new Session(await setUpMachine(files, options));
  for (const feature of Object.values(FEATURES).flat()) {
    const part = await feature.attach(session, options);
    if (part) session.parts.push(part);
  }
  if (prints) session.outputs.claim('-');
  await session.start();
  return session;
}
