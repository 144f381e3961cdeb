// Connects a serial channel to a Node stream, with backpressure in both directions so that memory stays bounded.
import type { Readable } from 'node:stream';
import type { Terminal } from '../../../runtime/entries/machine.js';
import type { Component, Session } from '../session.js';
import type { StreamWriter } from '../stream-writer.js';

/** With this many bytes queued for the chip, the input stream is paused until the chip has caught up. */
const MAX_QUEUED = 1 << 16;

export function forwardOutput(terminal: Terminal, writer: StreamWriter): Component {
  let pending: number[] = [];
  const stopListening = terminal.onByte((byte) => pending.push(byte));
  const flush = (): void => {
    if (pending.length > 0) writer.write(Uint8Array.from(pending));
    pending = [];
  };
  return {
    start: () => writer.start(),
    delay: () => writer.delay(),
    flush,
    finish() {
      stopListening();
      flush();
      return writer.finish();
    },
  };
}

export function forwardInput(session: Session, terminal: Terminal, stream: Readable): Component {
  let open = true;
  const onClosed = (): void => {
    open = false;
    session.wake();
  };
  stream.on('end', onClosed).on('close', onClosed);
  stream.on('error', () => {
    // Deliver the bytes that arrived before the error and are still buffered in the paused stream.
    for (let bytes; open && (bytes = stream.read());) terminal.send(bytes);
    onClosed();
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
