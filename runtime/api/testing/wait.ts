import { arrayOf, nullable, type Check } from '../../../common/arguments/checks.js';
import { optionsOf, type OptionTable, type Synonyms } from '../../../common/arguments/options.js';
import { hex } from '../../../common/hex.js';
import { aMachine, duration } from '../arguments.js';
import type { BaseMachine } from '../base-machine.js';
import type { StopReason } from '../../machine/stop-reason.js';
import { cyclesIn, formatDuration, type Duration } from '../../../common/units.js';
import { whyNoStart } from '../../machine/diagnostics/start-check.js';

/** `Partner` is the type of the other machines. machine.ts exports this interface with `Machine` in its place. */
export interface WaitOptions<Partner = BaseMachine> {
  /** In chip time; one second by default. */
  readonly timeout?: Duration;
  /** Machines that are wired to this one, and are to run in step with it. */
  readonly with?: readonly Partner[];
}

/** @internal Checks the options of a wait, given the table of those that it adds to `WaitOptions`. */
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

/** What a test waited for did not happen. The message shows where the firmware was. */
export class WaitError extends Error {
  override readonly name = 'WaitError';
}

/** @internal Machines that are wired together take turns of this length. */
export const DEFAULT_STEP = '1us';

const DEFAULT_TIMEOUT = '1s';
const MAX_OUTPUT_SHOWN = 400;
const MAX_DIAGNOSTICS_SHOWN = 5;
const MAX_BYTES_SHOWN = 64;

/** The serial channel that a wait listens to. */
interface Awaited {
  readonly channel?: number;
  readonly asBytes?: boolean;
}

/** @internal */
export const formatBytes = (bytes: Uint8Array): string =>
  (bytes.length > MAX_BYTES_SHOWN ? '... ' : '') +
  Array.from(bytes.subarray(-MAX_BYTES_SHOWN), (byte) => hex(byte).slice('0x'.length)).join(' ');

const formatText = (text: string): string =>
  (text.length > MAX_OUTPUT_SHOWN ? '...' : '') + JSON.stringify(text.slice(-MAX_OUTPUT_SHOWN));

function outputLines({ terminals }: BaseMachine, awaited: Awaited): string[] {
  return [...terminals].flatMap(([channel, { output, outputBytes, queued }]) => {
    const isAwaited = channel === awaited.channel;
    const shown = isAwaited && awaited.asBytes ? formatBytes(outputBytes) : formatText(output);
    return [
      ...(output || isAwaited ? [`channel ${channel} has sent ${output ? shown : 'nothing'}`] : []),
      ...(queued > 0 ? [`channel ${channel} has yet to receive ${queued} byte${queued > 1 ? 's' : ''}`] : []),
    ];
  });
}

function whereabouts(machine: BaseMachine, awaited: Awaited = {}): string[] {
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

/** One wait for something, against a deadline in chip time. */
export class Wait {
  private readonly timeout: Duration;
  private readonly start: number;
  private noStart: string | undefined;
  private readonly deadline: number;
  private readonly partners: readonly { readonly partner: BaseMachine; readonly start: number }[];

  /** @param goal Completes "waiting for". */
  constructor(
    private readonly machine: BaseMachine,
    private readonly goal: () => string,
    private readonly options: WaitOptions,
    private readonly awaited: Awaited = {},
  ) {
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
    this.start = machine.horizon;
    this.deadline = this.start + cyclesIn(this.timeout, machine.system.hertz);
    const others = options.with?.filter((other) => other !== machine) ?? [];
    this.partners = others.map((partner) => ({ partner, start: partner.horizon }));
  }

  /** Runs until `isDone`, which is asked whenever the run stops, and after each stride of cycles or instructions. */
  until(isDone: () => boolean, cycles = Infinity, instructions = Infinity): void {
    const { machine, deadline } = this;
    this.noStart = whyNoStart(machine.system);
    if (this.partners.length > 0) cycles = Math.min(cycles, cyclesIn(DEFAULT_STEP, machine.system.hertz));
    for (let reason: StopReason | undefined; ;) {
      if (reason === 'diagnostic') this.fail('a diagnostic stopped the run while waiting');
      if (isDone()) return;
      if (machine.horizon >= deadline) this.fail(`timed out after ${this.timeout} waiting`);
      reason = machine.runCycles(Math.min(cycles, deadline - machine.horizon), instructions, false);
      this.bringPartnersAlong();
    }
  }

  /** Runs until a listener calls `done`. `listen` adds the listener, and gives the function that removes it. */
  untilTold(listen: (done: () => void) => () => void): void {
    let told = false;
    const stopListening = listen(() => {
      told = true;
      this.machine.system.sequencer.stop('until');
    });
    try {
      this.until(() => told);
    } finally {
      stopListening();
    }
  }

  /** Runs until the instruction at `address` is about to start, and `isRight` agrees. */
  untilAt(address: number, isRight = (): boolean => true): void {
    const { engine, sequencer } = this.machine.system;
    const start = this.machine.cycles;
    const arrived = (): boolean => sequencer.atInstruction && this.machine.cpu.pc === address;
    engine.setBreakpoint(address, true);
    try {
      this.until(() => this.machine.cycles > start && arrived() && isRight());
    } finally {
      engine.setBreakpoint(address, false);
    }
  }

  private bringPartnersAlong(): void {
    const { horizon, system } = this.machine;
    for (const { partner, start } of this.partners) {
      const end = start + Math.round((horizon - this.start) * (partner.system.hertz / system.hertz));
      const reason = partner.runCycles(end - partner.horizon, Infinity, false);
      if (reason === 'diagnostic') this.fail('a diagnostic stopped another machine while waiting');
    }
  }

  private fail(cause: string): never {
    const others = this.partners.flatMap(({ partner }) =>
      whereabouts(partner).map((line) => `another machine: ${line}`),
    );
    const lines = [...(this.noStart ? [this.noStart] : []), ...whereabouts(this.machine, this.awaited), ...others];
    throw new WaitError([`${cause} for ${this.goal()}`, ...lines].join('\n  '));
  }
}
