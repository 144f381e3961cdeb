import type { Command } from 'commander';
import { usesTranslator } from '../../runtime/entries/machine.js';
import { ExitStatus } from '../exit.js';
import { addSessionOptions, type SessionOptions, withSession } from '../session/index.js';
import type { Component, Session } from '../session/session.js';
import { noteTranslatedRun, tuneOptimiser } from '../tune-node.js';

/** Tuning takes milliseconds of the host's time, and gains nothing for a run that ends within this chip time. */
const UNTUNED_SECONDS = 0.0005;

function delayedTuning({ machine, hertz }: Session): Component {
  let due = machine.horizon + Math.ceil(UNTUNED_SECONDS * hertz);
  return {
    beforeSlice() {
      if (machine.horizon < due) return due;
      tuneOptimiser();
      return (due = Infinity);
    },
  };
}

async function run(session: Session): Promise<void> {
  const { machine } = session;
  if (usesTranslator(machine)) session.components.push(delayedTuning(session));
  const stop = await session.run();
  if (usesTranslator(machine)) noteTranslatedRun(machine.instructions);
  if (stop === 'diagnostic') process.exitCode = ExitStatus.failure;
  await session.finish(stop);
}

export function define(command: Command): void {
  addSessionOptions(command);
  command.action((files: readonly string[], options: SessionOptions) => withSession(files, options, run));
}
