// A serial channel on a TCP port, and which clients have a place on it.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { InputError } from '../../../common/input-error.js';
import { describeSystemError, isSystemError } from '../../../common/node/system-error.js';
import type { Terminal } from '../../../runtime/api/terminal.js';
import type { Part, Session } from '../session.js';
import { TcpClient } from './tcp-client.js';

/** Of those whose input is open. */
const MAX_CLIENTS = 16;
/** Of those that have ended their input. Whether one still listens or has left shows only when it is written to. */
const MAX_LISTENERS = 64;
/** How long a newcomer waits for a place. Those before it may have left already, without our having read that far. */
const PATIENCE_MILLISECONDS = 1000;
/** After this long a silence, the system checks that a client's host is still there. */
const KEEP_ALIVE_MILLISECONDS = 60_000;

export interface TcpOptions {
  readonly channel: number;
  readonly host: string;
  readonly port: number;
  /** Whether the chip starts only when the first client has come, so that it misses no output. */
  readonly wait: boolean;
}

/** Clients come and go. Each gets what the chip sends while it is there, and all may type. */
export async function toTcpPort(session: Session, terminal: Terminal, options: TcpOptions): Promise<Part> {
  const { channel, host, port } = options;
  const placeAt = (number: number): string => `${host.includes(':') ? `[${host}]` : host}:${number}`;
  let clients: TcpClient[] = [];
  /** With the timer that turns each away. */
  const newcomers = new Map<Socket, NodeJS.Timeout>();
  let waiting = options.wait;
  let announced = false;

  function assignPlaces(): void {
    // The oldest listener may be a logger, and the newest may be waiting for its answer, so one between them goes.
    const listeners = clients.filter(({ isSending, socket }) => !isSending && !socket.destroyed);
    if (listeners.length > MAX_LISTENERS) listeners[MAX_LISTENERS / 2].socket.destroy();
    clients = clients.filter(({ socket }) => !socket.destroyed);
    for (const [socket, timer] of newcomers) {
      if (clients.filter(({ isSending }) => isSending).length >= MAX_CLIENTS) break;
      clearTimeout(timer);
      newcomers.delete(socket);
      if (!socket.destroyed) clients.push(new TcpClient(session, terminal, socket, assignPlaces));
      waiting = false;
    }
    session.wake();
  }

  function turnAway(socket: Socket): void {
    newcomers.delete(socket);
    socket.destroy();
    session.screen.tell(`serial channel ${channel}: a client is turned away, since ${MAX_CLIENTS} are connected`);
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
      newcomers.set(socket, setTimeout(turnAway, PATIENCE_MILLISECONDS, socket));
      assignPlaces();
    },
  );
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new InputError(`serial channel ${channel}: cannot listen on ${placeAt(port)}: ${describeSystemError(error)}`);
  }
  server.on('error', (error) => session.screen.tell(`serial channel ${channel}: ${describeSystemError(error)}`));
  const place = placeAt((server.address() as AddressInfo).port);

  return {
    delay() {
      // Only once the run is under way, so that a script which waits for this line can stop the run cleanly.
      if (!announced)
        session.screen.tell(`serial channel ${channel} is on ${place}${waiting ? '; waiting for a client' : ''}`);
      announced = true;
      return waiting || clients.some((client) => client.delay()) ? Infinity : 0;
    },
    flush: () => clients.forEach((client) => client.flush()),
    couldWake: () => terminal.canWake,
    async finish(stop) {
      server.close();
      for (const [socket, timer] of newcomers) {
        clearTimeout(timer);
        socket.destroy();
      }
      newcomers.clear();
      await Promise.all(clients.map((client) => client.finish(stop)));
    },
  };
}
