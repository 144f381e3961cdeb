// Ends `run` and `debug` cleanly on a signal: all output files are completed, and a slow reader gets a little more
// time.
import { ENDING_SIGNALS } from '../../common/node/replace.js';
import { ExitStatus, SIGNAL_STATUSES } from '../exit.js';
import { isTerminal, unblockTerminal } from '../outputs/standard-streams.js';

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
  /** Set by the debugger. Returns true if it has handled the signal and the command should continue. */
  intercept: ((signal: EndingSignal) => boolean) | undefined;
  private received = false;

  constructor(private readonly session: Interruptible) {}

  listen(): void {
    unblockTerminal();
    for (const signal of ENDING_SIGNALS) process.on(signal, () => this.receive(signal));
    // When a terminal hangs up, its reads and writes fail before SIGHUP arrives. Restoring its mode then fails once
    // more.
    let hasHungUp = false;
    for (const descriptor of [0, 1].filter(isTerminal)) {
      const check = (): void => {
        if (hasHungUp || isTerminal(descriptor)) return;
        hasHungUp = true;
        this.receive('SIGHUP');
      };
      (descriptor === 0 ? process.stdin : process.stdout).on('end', check).on('error', check);
    }
  }

  /** A second signal is ignored, because `timeout` and `npx` deliver each signal twice. */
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
      // This completes the files, whatever the command is still waiting for.
      void session.finish('interrupted');
      setImmediate(() => process.exit());
    }, GRACE_MILLISECONDS).unref();
  }
}
