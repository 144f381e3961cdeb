// Serves a serial channel on a TCP port, and limits the number of clients.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { InputError } from '../../../common/input-error.js';
import { describeSystemError, isSystemError } from '../../../common/node/system-error.js';
import type { Terminal } from '../../../runtime/entries/machine.js';
import type { Component, Session } from '../session.js';
import { TcpClient } from './tcp-client.js';

/** The most clients that can have their input open. */
const MAX_CLIENTS = 16;
/** The most clients that have ended their input. Only a write shows whether such a client is still reading. */
const MAX_HALF_CLOSED = 64;
/** How long a new client waits for a free slot. Earlier clients may be gone already, with their input not yet read. */
const MAX_PENDING_MILLISECONDS = 1000;
/** After this long without traffic, the system checks that the client's host is still there. */
const KEEP_ALIVE_MILLISECONDS = 60_000;

export interface TcpOptions {
  readonly channel: number;
  readonly host: string;
  readonly port: number;
  /** Whether the run starts only when the first client has connected, so that the client misses no output. */
  readonly wait: boolean;
}

/**
 * Clients may connect and disconnect at any time. Each gets what the chip sends while it is connected, and all may
 * send.
 */
export async function toTcpPort(session: Session, terminal: Terminal, options: TcpOptions): Promise<Component> {
  const { channel, host, port } = options;
  const addressAt = (number: number): string => `${host.includes(':') ? `[${host}]` : host}:${number}`;
  let clients: TcpClient[] = [];
  /** The clients that wait for a free slot, each with the timer that will reject it. */
  const pendingClients = new Map<Socket, NodeJS.Timeout>();
  let waiting = options.wait;
  let announced = false;

  function admitClients(): void {
    // Drop a client from the middle: the oldest may be a logger, and the newest may be waiting for its answer.
    const halfClosed = clients.filter(({ isSending, socket }) => !isSending && !socket.destroyed);
    if (halfClosed.length > MAX_HALF_CLOSED) halfClosed[MAX_HALF_CLOSED / 2].socket.destroy();
    clients = clients.filter(({ socket }) => !socket.destroyed);
    for (const [socket, timer] of pendingClients) {
      if (clients.filter(({ isSending }) => isSending).length >= MAX_CLIENTS) break;
      clearTimeout(timer);
      pendingClients.delete(socket);
      if (!socket.destroyed) clients.push(new TcpClient(session, terminal, socket, admitClients));
      waiting = false;
    }
    session.wake();
  }

  function reject(socket: Socket): void {
    pendingClients.delete(socket);
    socket.destroy();
    session.screen.message(`serial channel ${channel}: a client is turned away, since ${MAX_CLIENTS} are connected`);
  }

  const server = createServer(
    {
      // A client such as socat ends its input, and still wants the answer.
      allowHalfOpen: true,
      pauseOnConnect: true,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS,
    },
    (socket) => {
      socket.on('error', () => undefined);
      pendingClients.set(socket, setTimeout(reject, MAX_PENDING_MILLISECONDS, socket));
      admitClients();
    },
  );
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new InputError(
      `serial channel ${channel}: cannot listen on ${addressAt(port)}: ${describeSystemError(error)}`,
    );
  }
  server.on('error', (error) => session.screen.message(`serial channel ${channel}: ${describeSystemError(error)}`));
  const address = addressAt((server.address() as AddressInfo).port);

  return {
    delay() {
      // Announced only now that signals are handled, so that a script that waits for this line can stop the run
      // cleanly.
      if (!announced)
        session.screen.message(`serial channel ${channel} is on ${address}${waiting ? '; waiting for a client' : ''}`);
      announced = true;
      return waiting || clients.some((client) => client.delay()) ? Infinity : 0;
    },
    flush: () => clients.forEach((client) => client.flush()),
    couldWake: () => terminal.canWake,
    async finish(stop) {
      server.close();
      for (const [socket, timer] of pendingClients) {
        clearTimeout(timer);
        socket.destroy();
      }
      pendingClients.clear();
      await Promise.all(clients.map((client) => client.finish(stop)));
    },
  };
}
