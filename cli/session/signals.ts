// How a signal ends `run` and `debug`: the records are written in full, and a slow reader gets a little more time.
import { isatty } from 'node:tty';
import { ENDING_SIGNALS } from '../../common/node/replace.js';
import { ExitStatus, SIGNAL_STATUSES } from '../exit.js';
import { unblockTerminal } from '../outputs/standard-streams.js';

type EndingSignal = (typeof ENDING_SIGNALS)[number];

/** How long a slow reader may keep the command alive after a signal. Files never wait for this. */
const GRACE_MILLISECONDS = 2000;

/** What a signal needs from the session. */
interface Interruptible {
  readonly started: boolean;
  readonly lostOutput: boolean;
  stop(reason: 'interrupted'): void;
  finish(reason: 'interrupted'): Promise<void>;
}

export class Signals {
  /** Gives true if it has dealt with the signal, and the command is to go on. */
  intercept: ((signal: EndingSignal) => boolean) | undefined;
  private received = false;

  constructor(private readonly session: Interruptible) {}

  listen(): void {
    unblockTerminal();
    for (const signal of ENDING_SIGNALS) process.on(signal, () => this.receive(signal));
    // A terminal that hangs up fails its reads and writes before the signal comes. Restoring it fails again.
    let hasHungUp = false;
    for (const descriptor of [0, 1].filter(isatty)) {
      const check = (): void => {
        if (hasHungUp || isatty(descriptor)) return;
        hasHungUp = true;
        this.receive('SIGHUP');
      };
      (descriptor === 0 ? process.stdin : process.stdout).on('end', check).on('error', check);
    }
  }

  /** A second signal changes nothing: `timeout` and `npx` send each one twice. */
  receive(signal: EndingSignal): void {
    const { session } = this;
    if (!session.started) process.exit(SIGNAL_STATUSES[signal]);
    if (this.received || this.intercept?.(signal)) return;
    this.received = true;
    session.stop('interrupted');
    process.once('exit', () => {
      const hasWorseStatus = session.lostOutput || process.exitCode === ExitStatus.internalError;
      if (!hasWorseStatus) process.exitCode = SIGNAL_STATUSES[signal];
    });
    setTimeout(() => {
      // Whatever the command is waiting for, this writes the files.
      void session.finish('interrupted');
      setImmediate(() => process.exit());
    }, GRACE_MILLISECONDS).unref();
  }
}
