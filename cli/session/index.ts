// What `run` and `debug` share: the list of features, their options, and the start of a session. To add an option,
// write a `Feature` in this folder and list it in `FEATURES`.
import type { Command } from 'commander';
import type { AnyMachine } from '../../runtime/entries/machine.js';
import { addSetupOptions, setUpMachine, type SetupOptions } from '../machine-setup.js';
import { diagnostics } from './diagnostics.js';
import { dump } from './dump.js';
import { lcd } from './lcd.js';
import { limits } from './limits.js';
import { profile } from './profile.js';
import { progress } from './progress.js';
import { realtime } from './realtime.js';
import { report } from './report.js';
import { save } from './save.js';
import { serial } from './serial/index.js';
import { type Feature, type PluginErrors, Session } from './session.js';
import { trace } from './trace.js';
import { until } from './until.js';
import { waveform } from './waveform.js';

/** Grouped by their heading in the help text, and in the order of that text. */
const FEATURES = {
  'Stopping:': [limits, until],
  'Serial channels:': [serial, realtime],
  'Records:': [progress, report, save, dump, lcd, waveform, trace, profile, diagnostics],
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

async function openSession(machine: AnyMachine, options: SessionOptions, plugins?: PluginErrors): Promise<Session> {
  const session = new Session(machine, plugins);
  for (const feature of Object.values(FEATURES).flat()) {
    const component = await feature.attach(session, options);
    if (component) session.components.push(component);
  }
  return session;
}

/**
 * Builds the machine and the session that the options describe, starts the session, and passes it to `command`.
 * @param prints Whether `command` itself writes to standard output.
 */
export async function withSession(
  files: readonly string[],
  options: SessionOptions,
  command: (session: Session) => Promise<void>,
  { prints = false } = {},
): Promise<void> {
  const plugins = options.plugin && new (await import('../plugins/host.js')).PluginHost(options.plugin);
  const start = async (): Promise<void> => {
    const session = await openSession(await setUpMachine(files, options, plugins), options, plugins);
    if (prints) session.outputs.claim('-');
    await session.start();
    if (plugins) plugins.session = session;
    await command(session);
  };
  await (plugins ? plugins.supervise(start) : start());
}
