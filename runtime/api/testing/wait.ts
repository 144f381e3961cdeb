// The loop that all of `Machine`'s wait methods share. It runs a machine until a goal is reached, keeps connected
// machines in step, and on a timeout throws a `WaitError` that shows where the firmware is.
import { arrayOf, nullable, type Check } from '../../../common/arguments/checks.js';
import { optionsOf, type OptionTable, type Synonyms } from '../../../common/arguments/options.js';
import { hexBytes } from '../../../common/hex-text.js';
import { aMachine, duration } from '../arguments.js';
import type { BaseMachine } from '../base-machine.js';
import { Lockstep } from '../lockstep.js';
import type { StopReason } from '../../machine/stop-reason.js';
import { cyclesIn, formatDuration, type Duration } from '../../../common/units.js';
import { whyNoStart } from '../../machine/diagnostics/start-check.js';

/**
 * The options that every wait method takes. `Partner` is the type of the machines in `with`; machine.ts exports this
 * interface with `Machine` as that type.
 */
export interface WaitOptions<Partner = BaseMachine> {
  /** How much chip time to wait before throwing a `WaitError`. The default is `'1s'`. */
  readonly timeout?: Duration;
  /** Other machines that are connected to this machine, and should run in step with it. */
  readonly with?: readonly Partner[];
}

/** @internal Creates the check for a wait method's options. `own` lists the options that it adds to `WaitOptions`. */
export function waitOptionsOf<Options extends WaitOptions>(
  own: OptionTable<Omit<Options, keyof WaitOptions>>,
  synonyms: Synonyms<Options> = {},
): Check {
  const shared: OptionTable<WaitOptions> = { timeout: nullable(duration), with: nullable(arrayOf(aMachine)) };
  return optionsOf({ ...shared, ...own } as OptionTable<Options>, {
    timeout: 'time duration within limit deadline wait ms seconds',
    with: 'machines partners others',
    ...synonyms,
  });
}

/** @internal */
export const waitOptions = waitOptionsOf<WaitOptions>({});

/**
 * Thrown when a wait times out, or when a diagnostic stops it under `strict`. The message shows where the firmware was.
 */
export class WaitError extends Error {
  override readonly name = 'WaitError';
}

/** @internal How long each of several connected machines runs in its turn. */
export const DEFAULT_STEP = '1us';

const DEFAULT_TIMEOUT = '1s';
const MAX_OUTPUT_SHOWN = 400;
const MAX_DIAGNOSTICS_SHOWN = 5;
const MAX_BYTES_SHOWN = 64;

/** The serial channel that a wait listens to, and whether an error message should show its output as bytes. */
interface AwaitedOutput {
  readonly channel?: number;
  readonly asBytes?: boolean;
}

/** @internal */
export const formatBytes = (bytes: Uint8Array): string =>
  (bytes.length > MAX_BYTES_SHOWN ? '... ' : '') + hexBytes(bytes.subarray(-MAX_BYTES_SHOWN));

const formatText = (text: string): string =>
  (text.length > MAX_OUTPUT_SHOWN ? '...' : '') + JSON.stringify(text.slice(-MAX_OUTPUT_SHOWN));

function outputLines({ terminals }: BaseMachine, awaited: AwaitedOutput): string[] {
  return [...terminals].flatMap(([channel, { output, outputBytes, queued }]) => {
    const isAwaited = channel === awaited.channel;
    const shown = isAwaited && awaited.asBytes ? formatBytes(outputBytes) : formatText(output);
    return [
      ...(output || isAwaited ? [`channel ${channel} has sent ${output ? shown : 'nothing'}`] : []),
      ...(queued > 0 ? [`channel ${channel} has yet to receive ${queued} byte${queued > 1 ? 's' : ''}`] : []),
    ];
  });
}

function describeMachine(machine: BaseMachine, awaited: AwaitedOutput = {}): string[] {
  const { debugInfo, cpu, system, seconds, diagnostics } = machine;
  const source = debugInfo.lineAt(cpu.pc)?.text.trim();
  return [
    `at ${formatDuration(seconds)} the CPU is ${system.sequencer.activity} at ${debugInfo.describe(cpu.pc)}`,
    ...(source ? [`| ${source}`] : []),
    ...outputLines(machine, awaited),
    ...diagnostics
      .slice(-MAX_DIAGNOSTICS_SHOWN)
      .map(({ code, message, pc }) => `warning ${code}: ${message}, at ${debugInfo.describe(pc)}`),
  ];
}

/** One wait for a goal, with a deadline in chip time. */
export class Wait {
  private readonly timeout: Duration;
  private readonly start: number;
  private startProblem: string | undefined = undefined;
  private readonly deadline: number;
  private readonly partners: readonly { readonly partner: BaseMachine; readonly start: number }[];

  /** @param goal Returns the words that follow "waiting for" in an error message. */
  constructor(
    private readonly machine: BaseMachine,
    private readonly goal: () => string,
    private readonly options: WaitOptions,
    private readonly awaited: AwaitedOutput = {},
  ) {
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
    this.start = machine.horizon;
    this.deadline = this.start + cyclesIn(this.timeout, machine.system.hertz);
    const others = options.with?.filter((other) => other !== machine) ?? [];
    this.partners = others.map((partner) => ({ partner, start: partner.horizon }));
  }

  /**
   * Runs until `isDone` returns true. It is called whenever the run stops, and at least once every `cycles` cycles or
   * `instructions` instructions.
   */
  until(isDone: () => boolean, cycles = Infinity, instructions = Infinity): void {
    const { machine, deadline } = this;
    this.startProblem = whyNoStart(machine.system);
    if (this.partners.length > 0) cycles = Math.min(cycles, cyclesIn(DEFAULT_STEP, machine.system.hertz));
    const machines = [machine, ...this.partners.map(({ partner }) => partner)];
    let lockstep = Lockstep.of(machines);
    try {
      for (let reason: StopReason | undefined; ;) {
        if (reason === 'diagnostic') this.fail('a diagnostic stopped the run while waiting');
        if (isDone()) return;
        if (machine.horizon >= deadline) this.fail(`timed out after ${this.timeout} waiting`);
        const step = Math.min(cycles, deadline - machine.horizon);
        lockstep ??= Lockstep.forSlowMode(machines);
        reason = lockstep ? this.lead(lockstep, step, instructions) : this.takeTurns(step, instructions);
      }
    } finally {
      lockstep?.finish();
    }
  }

  /** Runs until a listener calls `done`. `listen` adds the listener, and returns the function that removes it. */
  untilNotified(listen: (done: () => void) => () => void): void {
    let notified = false;
    const stopListening = listen(() => {
      notified = true;
      this.machine.system.sequencer.stop('until');
    });
    try {
      this.until(() => notified);
    } finally {
      stopListening();
    }
  }

  /** Runs until the instruction at `address` is about to start and `condition` returns true. */
  untilAt(address: number, condition = (): boolean => true): void {
    const { engine, sequencer } = this.machine.system;
    const start = this.machine.cycles;
    const arrived = (): boolean => sequencer.atInstruction && this.machine.cpu.pc === address;
    engine.setBreakpoint(address, true);
    try {
      this.until(() => this.machine.cycles > start && arrived() && condition());
    } finally {
      engine.setBreakpoint(address, false);
    }
  }

  private takeTurns(cycles: number, instructions: number): StopReason {
    const reason = this.machine.runCycles(cycles, instructions, false);
    const { horizon, system } = this.machine;
    for (const { partner, start } of this.partners) {
      const end = start + Math.round((horizon - this.start) * (partner.system.hertz / system.hertz));
      this.checkPartner(partner.runCycles(end - partner.horizon, Infinity, false));
    }
    return reason;
  }

  private lead(lockstep: Lockstep, cycles: number, instructions: number): StopReason {
    return lockstep.lead(cycles, instructions, (reason) => this.checkPartner(reason));
  }

  private checkPartner(reason: StopReason): void {
    if (reason === 'diagnostic') this.fail('a diagnostic stopped another machine while waiting');
  }

  private fail(cause: string): never {
    const others = this.partners.flatMap(({ partner }) =>
      describeMachine(partner).map((line) => `another machine: ${line}`),
    );
    const lines = [
      ...(this.startProblem ? [this.startProblem] : []),
      ...describeMachine(this.machine, this.awaited),
      ...others,
    ];
    throw new WaitError([`${cause} for ${this.goal()}`, ...lines].join('\n  '));
  }
}
