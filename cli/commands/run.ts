import type { Command } from 'commander';
import { usesTranslator } from '../../runtime/entries/machine.js';
import { ExitStatus } from '../exit.js';
import { addSessionOptions, type SessionOptions, withSession } from '../session/index.js';
import type { Session } from '../session/session.js';
import { tuneOptimiser } from '../tune-node.js';

async function run(session: Session): Promise<void> {
  if (usesTranslator(session.machine)) await tuneOptimiser();
  const stop = await session.run();
  if (stop === 'diagnostic') process.exitCode = ExitStatus.failure;
  await session.finish(stop);
}

export function define(command: Command): void {
  addSessionOptions(command);
  command.action((files: readonly string[], options: SessionOptions) => withSession(files, options, run));
}
