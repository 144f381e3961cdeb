import type { Command } from 'commander';
import { ExitStatus } from '../exit.js';
import { addSessionOptions, openSession, type SessionOptions } from '../session/index.js';
import { tuneForTranslator } from '../tune-node.js';

async function run(files: readonly string[], options: SessionOptions): Promise<void> {
  const session = await openSession(files, options);
  if (session.machine.system.engine.translator) tuneForTranslator();
  const stop = await session.run();
  if (stop === 'diagnostic') process.exitCode = ExitStatus.failure;
  await session.finish(stop);
}

export function define(command: Command): void {
  addSessionOptions(command);
  command.action(run);
}
