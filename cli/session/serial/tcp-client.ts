// One client of a serial channel's TCP port.
import type { Socket } from 'node:net';
import { Writable } from 'node:stream';
import type { Terminal } from '../../../runtime/entries/machine.js';
import type { Component, Session, Stop } from '../session.js';
import { StreamWriter } from '../stream-writer.js';
import { forwardOutput, forwardInput } from './streams.js';

/** Closing a socket with unread input resets it, which can cost the client the end of the output. */
const LINGER_MILLISECONDS = 1000;

/** Its two directions end separately: it may listen long after its last byte, and its bytes may outlast it. */
export class TcpClient implements Component {
  private readonly input: Component;
  private readonly output: Component;
  private readonly outgoing: Writable;

  /** `onChange` is called when it ends its input, and when it is gone. */
  constructor(
    session: Session,
    terminal: Terminal,
    readonly socket: Socket,
    onChange: () => void,
  ) {
    // Past the socket's own `write`, which on failing would also throw away the input that is still to be read.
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
