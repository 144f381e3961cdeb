// Sends standard input to a serial channel. Standard input may be a keyboard, a redirected file or a pipe.
import { fstatSync } from 'node:fs';
import type { Terminal } from '../../../runtime/entries/machine.js';
import { readInputFile, STANDARD_INPUT } from '../../files.js';
import { isNullDevice } from '../../outputs/standard-streams.js';
import type { Component, Session } from '../session.js';
import { forwardInput } from './streams.js';

const CTRL_C = 0x03;

/** Keys go to the chip as they are typed, without echo. */
function fromKeyboard(session: Session, terminal: Terminal): Component {
  const { stdin } = process;
  let listening = false;
  let open = true;
  const close = (): void => {
    open = false;
    session.wake();
  };
  return {
    flush() {
      // Reading the keyboard would suspend a background job, so start only when the firmware can receive.
      if (listening || !(terminal.receiving || terminal.canWake)) return;
      listening = true;
      stdin.on('end', close).on('error', close).setRawMode(true);
      stdin.on('data', (keys: Uint8Array) => {
        if (keys.includes(CTRL_C)) session.signals.receive('SIGINT');
        else terminal.send(keys);
        session.wake();
      });
    },
    couldWake: () => open && terminal.canWake,
    finish() {
      if (listening) stdin.setRawMode(false).destroy();
    },
  };
}

export function fromStandardInput(session: Session, terminal: Terminal): Component | undefined {
  const status = fstatSync(STANDARD_INPUT);
  // Opening a stream would take a few milliseconds of a short run.
  if (isNullDevice(status)) return undefined;
  // A redirected file is queued whole before the run starts, so that the run repeats exactly.
  if (status.isFile()) return void terminal.send(readInputFile(STANDARD_INPUT));
  if (process.stdin.isTTY) return fromKeyboard(session, terminal);
  return { ...forwardInput(session, terminal, process.stdin), finish: () => void process.stdin.destroy() };
}
