// `--serial` and `--input`: connect each serial channel to the terminal, a file or a TCP port.
import { InputError } from '../../../common/input-error.js';
import { mainChannelOf } from '../../../runtime/entries/machine.js';
import { collect, expandHome, inContext } from '../../arguments.js';
import { readInputFile } from '../../files.js';
import type { Feature, Component, Session } from '../session.js';
import { openWriter } from '../stream-writer.js';
import { fromStandardInput } from './standard-input.js';
import { forwardOutput } from './streams.js';

const LOOPBACK = '127.0.0.1';
const MAX_PORT = 65535;

type Target =
  | { readonly kind: 'terminal' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'tcp'; readonly host: string; readonly port: number };

interface SerialOptions {
  readonly input?: string;
  readonly serial?: readonly string[];
  readonly wait?: boolean;
  /** False leaves standard input unread, for example because the debugger reads its commands there. */
  readonly stdin?: boolean;
}

function parseTarget(text: string): Target {
  if (text === 'terminal') return { kind: 'terminal' };
  const path = /^file:(.+)$/s.exec(text)?.[1];
  if (path !== undefined) return { kind: 'file', path: expandHome(path) };
  const [, host = LOOPBACK, port] = /^tcp:(?:\[?([^/]+?)\]?:)?(\d+)$/.exec(text) ?? [];
  if (Number(port) <= MAX_PORT) return { kind: 'tcp', host, port: Number(port) };
  throw new InputError(`write CHANNEL=tcp:PORT (up to ${MAX_PORT}), CHANNEL=file:PATH or CHANNEL=terminal`);
}

/** The target of each channel. Unless the options place the terminal, the main channel gets it, or else channel 0. */
function parseTargets({ machine }: Session, texts: readonly string[], main: number): Map<number, Target> {
  const targets = new Map<number, Target>();
  const hasTerminal = (): boolean => [...targets.values()].some(({ kind }) => kind === 'terminal');
  for (const text of texts) {
    inContext(`--serial ${text}`, () => {
      const [, channel, rest = ''] = /^(\d+)=(.*)$/s.exec(text) ?? [];
      const target = parseTarget(rest);
      machine.serial(Number(channel));
      if (targets.has(Number(channel))) throw new InputError('this channel is connected already');
      if (target.kind === 'terminal' && hasTerminal()) throw new InputError('only one channel can have the terminal');
      targets.set(Number(channel), target);
    });
  }
  const free = [main, 0].find((channel) => !targets.has(channel) && machine.terminals.has(channel));
  if (free !== undefined && !hasTerminal()) targets.set(free, { kind: 'terminal' });
  return targets;
}

async function connect(
  session: Session,
  channel: number,
  target: Target,
  { wait = true }: SerialOptions,
): Promise<Component> {
  const terminal = session.machine.serial(channel);
  if (target.kind === 'terminal') return forwardOutput(terminal, openWriter(session, '-'));
  if (target.kind === 'file') return forwardOutput(terminal, openWriter(session, target.path));
  return (await import('./tcp.js')).toTcpPort(session, terminal, { ...target, channel, wait });
}

export const serial: Feature<SerialOptions> = {
  addOptions: (command) =>
    command
      .option('--input <file>', 'send this to channel 0, or to the boot loader, instead of standard input')
      .option('--no-stdin', 'leave standard input alone')
      .option('--serial <channel=target>', 'connect a channel to tcp:PORT, file:PATH or terminal; repeatable', collect)
      .option('--no-wait', 'start at once, not when each TCP port has a client'),

  async attach(session, options) {
    const { machine, components } = session;
    const main = mainChannelOf(machine);
    const targets = parseTargets(session, options.serial ?? [], main);
    if (options.input !== undefined) machine.serial(main).send(readInputFile(options.input));

    const [channel] = [...targets].find(([, { kind }]) => kind === 'terminal') ?? [main];
    const taken = targets.get(channel)?.kind === 'tcp' || (channel === main && options.input !== undefined);
    const unused = options.stdin === false || taken || !targets.has(channel);
    // The input comes before the outputs, so that the keyboard is ready when the firmware's prompt appears.
    const input = unused ? undefined : fromStandardInput(session, machine.serial(channel));
    if (input) components.push(input);
    for (const [channel, target] of targets) components.push(await connect(session, channel, target, options));
    return undefined;
  },
};
