import type { Command } from 'commander';
import { ExitStatus } from '../exit.js';
import { addSessionOptions, type SessionOptions, withSession } from '../session/index.js';
import type { Session } from '../session/session.js';
import { tuneForTranslator } from '../tune-node.js';

async function run(session: Session): Promise<void> {
  if (session.machine.system.engine.translator) tuneForTranslator();
  const stop = await session.run();
  if (stop === 'diagnostic') process.exitCode = ExitStatus.failure;
  await session.finish(stop);
}

export function define(command: Command): void {
  addSessionOptions(command);
  command.action((files: readonly string[], options: SessionOptions) => withSession(files, options, run));
}
