// A serial channel and a stream of the host, joined so that neither outruns the other and memory stays bounded.
import type { Readable } from 'node:stream';
import type { Terminal } from '../../../runtime/api/terminal.js';
import type { Outlet } from '../outlet.js';
import type { Part, Session } from '../session.js';

/** Input beyond this stays with its sender until the chip has caught up. */
const MAX_QUEUED = 1 << 16;

export function sendOutput(terminal: Terminal, outlet: Outlet): Part {
  let pending: number[] = [];
  const stopListening = terminal.onByte((byte) => pending.push(byte));
  const flush = (): void => {
    if (pending.length > 0) outlet.write(Uint8Array.from(pending));
    pending = [];
  };
  return {
    start: () => outlet.start(),
    delay: () => outlet.delay(),
    flush,
    finish() {
      stopListening();
      flush();
      return outlet.finish();
    },
  };
}

export function takeInput(session: Session, terminal: Terminal, stream: Readable): Part {
  let open = true;
  const lose = (): void => {
    open = false;
    session.wake();
  };
  stream.on('end', lose).on('close', lose);
  stream.on('error', () => {
    // What came before the error, and was held back.
    for (let bytes; open && (bytes = stream.read());) terminal.send(bytes);
    lose();
  });
  stream.on('data', (bytes: Uint8Array) => {
    if (!open) return;
    terminal.send(bytes);
    if (terminal.queued >= MAX_QUEUED) stream.pause();
    session.wake();
  });
  stream.resume();
  return {
    flush() {
      if (stream.isPaused() && terminal.queued < MAX_QUEUED) stream.resume();
    },
    couldWake: () => open && terminal.canWake,
    finish() {
      open = false;
      stream.resume();
    },
  };
}
