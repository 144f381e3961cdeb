// Implements `Machine.runUntilOutput`, which waits for text, a pattern or bytes from a serial channel.
import { bytesAs, integerFrom } from '../../../common/arguments/checks.js';
import { tagOf } from '../../../common/arguments/refuse.js';
import { InputError } from '../../../common/input-error.js';
import type { BaseMachine } from '../base-machine.js';
import { formatBytes, Wait, waitOptionsOf, type WaitOptions } from './wait.js';

/** What `runUntilOutput` waits for. */
export type Output = string | RegExp | Uint8Array | readonly number[];

/** The options of `runUntilOutput`. */
export interface OutputWaitOptions<Partner = BaseMachine> extends WaitOptions<Partner> {
  /** The number of the serial channel. The default is 0. */
  readonly channel?: number;
}

/** A pattern is tested after every byte, so for speed it is tested against only this many of the latest characters. */
const PATTERN_WINDOW = 4096;

/** Decodes output one byte at a time, and sets `matched` when the text contains the wanted string or pattern. */
class TextMatcher {
  output = '';
  matched = false;
  private window = '';
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });

  constructor(private readonly wanted: string | RegExp) {}

  take(byte: number): void {
    const { wanted } = this;
    const characters = this.decoder.decode(Uint8Array.of(byte), { stream: true });
    const isText = typeof wanted === 'string';
    this.output += characters;
    this.window = (this.window + characters).slice(isText ? -wanted.length - characters.length : -PATTERN_WINDOW);
    this.matched = isText ? this.window.includes(wanted) : this.window.search(wanted) >= 0;
  }
}

/** Collects output one byte at a time, and sets `matched` when the output ends with the wanted bytes. */
class ByteMatcher {
  matched = false;
  private readonly taken: number[] = [];

  constructor(private readonly wanted: Uint8Array) {}

  get output(): Uint8Array {
    return Uint8Array.from(this.taken);
  }

  take(byte: number): void {
    const { taken, wanted } = this;
    const start = taken.push(byte) - wanted.length;
    this.matched = start >= 0 && byte === wanted.at(-1) && wanted.every((each, index) => each === taken[start + index]);
  }
}

const outputOptions = waitOptionsOf<OutputWaitOptions>({ channel: integerFrom(0) }, { channel: 'serial port uart' });
const wantedBytes = bytesAs('text, a regular expression or a Uint8Array');

const isTextual = (wanted: Output): wanted is string | RegExp =>
  typeof wanted === 'string' || tagOf(wanted) === 'RegExp';

function describeWanted(wanted: Output): string {
  if (!isTextual(wanted)) return `the bytes ${formatBytes(Uint8Array.from(wanted))}`;
  return typeof wanted === 'string' ? JSON.stringify(wanted) : String(wanted);
}

/** @internal */
export function runUntilOutput(machine: BaseMachine, wanted: Output, options: OutputWaitOptions): string | Uint8Array {
  if (!isTextual(wanted)) wantedBytes(wanted, 'runUntilOutput: the output');
  if ((wanted as ArrayLike<unknown>).length === 0) {
    throw new InputError('runUntilOutput needs some text, a regular expression or some bytes to wait for');
  }
  outputOptions(options, 'runUntilOutput');
  const { channel = 0 } = options;
  const terminal = machine.serial(channel);
  const goal = (): string => `${describeWanted(wanted)} from serial channel ${channel}`;
  const wait = new Wait(machine, goal, options, { channel, asBytes: !isTextual(wanted) });
  const matcher = isTextual(wanted) ? new TextMatcher(wanted) : new ByteMatcher(Uint8Array.from(wanted));
  const { log } = terminal;
  const earlier = log.unmatchedBytes;
  let taken = 0;
  while (!matcher.matched && taken < earlier.length) matcher.take(earlier[taken++]);
  let beyondMatch = earlier.length - taken;
  if (!matcher.matched) {
    wait.untilNotified((done) =>
      terminal.onByte((byte) => {
        if (matcher.matched) return void beyondMatch++;
        matcher.take(byte);
        if (matcher.matched) done();
      }),
    );
  }
  log.unmatched = beyondMatch;
  return matcher.output;
}
