// One client of a serial channel's TCP port.
import type { Socket } from 'node:net';
import { Writable } from 'node:stream';
import type { Terminal } from '../../../runtime/entries/machine.js';
import type { Component, Session, Stop } from '../session.js';
import { StreamWriter } from '../stream-writer.js';
import { forwardOutput, forwardInput } from './streams.js';

/**
 * How long the socket stays open after the run. Closing it with unread input resets the connection, and the client
 * could then lose the end of the output.
 */
const LINGER_MILLISECONDS = 1000;

/** The two directions end separately. A client may keep reading after its last byte, and its input may outlive it. */
export class TcpClient implements Component {
  private readonly input: Component;
  private readonly output: Component;
  private readonly outgoing: Writable;

  /** `onChange` is called when the client ends its input, and when the socket closes. */
  constructor(
    session: Session,
    terminal: Terminal,
    readonly socket: Socket,
    onChange: () => void,
  ) {
    // This bypasses `socket.write`, which on a failure would also discard the input that has not been read yet.
    this.outgoing = new Writable({ write: (bytes, encoding, done) => socket._write(bytes, encoding, done) });
    const writer = new StreamWriter(session, { begin: () => this.outgoing }, () => this.closeIfDone());
    this.output = forwardOutput(terminal, writer);
    this.input = forwardInput(session, terminal, socket);
    writer.start();
    socket.on('end', () => (this.closeIfDone(), onChange()));
    socket.on('close', () => {
      this.outgoing.destroy();
      void this.output.finish?.('output-closed');
      onChange();
    });
  }

  get isSending(): boolean {
    return this.socket.readable;
  }

  delay(): number {
    return this.output.delay?.() ?? 0;
  }

  flush(): void {
    this.output.flush?.();
    this.input.flush?.();
  }

  /** Resolves when the output has been passed to the system, or the client is gone. */
  async finish(stop: Stop): Promise<void> {
    const { socket } = this;
    void this.output.finish?.(stop);
    void this.input.finish?.(stop);
    await new Promise((resolve) => this.outgoing.end(resolve));
    socket.end();
    setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
  }

  private closeIfDone(): void {
    if (!this.isSending && this.outgoing.errored) this.socket.destroy();
  }
}
