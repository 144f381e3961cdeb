import type { Command } from 'commander';
import { noteInput } from '../../common/node/inputs.js';
import { usesTranslator } from '../../runtime/entries/machine.js';
import { DebugConsole } from '../debug/console.js';
import { STANDARD_INPUT } from '../files.js';
import { addSessionOptions, type SessionOptions, withSession } from '../session/index.js';
import type { Session } from '../session/session.js';
import { tuneOptimiser } from '../tune-node.js';

async function debug(session: Session): Promise<void> {
  if (usesTranslator(session.machine)) tuneOptimiser();
  await new DebugConsole(session).run();
}

export function define(command: Command): void {
  addSessionOptions(command);
  command.addHelpText('after', "\nStandard input carries the debugger's commands; 'help' lists them.");
  command.action(async (files: readonly string[], options: SessionOptions) => {
    noteInput(STANDARD_INPUT);
    await withSession(files, { ...options, stdin: false }, debug, { prints: true });
  });
}
