// Bytes are kept as strings of the characters 0 to 255: plain data, compact, and free to copy into a snapshot.
import { BYTE_BITS, lowBits } from './frame-format.js';

const CHUNK = 4096;
const DEFAULT_OUTPUT_LIMIT = 1 << 20;

export interface SendOptions {
  /** True, the default, holds each byte until the receiver is on and the last one was read. */
  readonly wait?: boolean;
  /** The ninth bit of each frame, in 9-bit mode. False by default. */
  readonly ninthBit?: boolean;
}

interface Batch extends Required<SendOptions> {
  bytes: string;
}

export interface InputState {
  batches: Batch[];
  /** The next byte's batch, and its place in that. */
  batch: number;
  offset: number;
  /** Bytes left. */
  length: number;
}

export interface OutputState {
  earlier: string;
  latest: number[];
  /** How many of the last bytes no `runUntilOutput` has matched. */
  unmatched: number;
}

function pack(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK) text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return text;
}

/** What the terminal has yet to send. */
export class InputQueue {
  constructor(private readonly owner: { readonly state: { readonly input: InputState } }) {}

  get length(): number {
    return this.owner.state.input.length;
  }

  /** How the next byte is to be sent; undefined if there is none. */
  get next(): Required<SendOptions> | undefined {
    const { batches, batch } = this.owner.state.input;
    return batches.at(batch);
  }

  push(bytes: Uint8Array, { wait = true, ninthBit = false }: SendOptions): void {
    const { input } = this.owner.state;
    if (bytes.length > 0) input.batches.push({ bytes: pack(bytes), wait: Boolean(wait), ninthBit: Boolean(ninthBit) });
    input.length += bytes.length;
  }

  /** Removes the next byte, and gives it with its ninth bit. */
  take(): number {
    const { input } = this.owner.state;
    const { bytes, ninthBit } = input.batches[input.batch];
    const value = bytes.charCodeAt(input.offset++) | (Number(ninthBit) << BYTE_BITS);
    input.length--;
    if (input.offset === bytes.length) {
      input.offset = 0;
      // Dropping finished batches in bulk keeps a long queue of short ones linear.
      if (++input.batch * 2 >= input.batches.length)
        [input.batches, input.batch] = [input.batches.slice(input.batch), 0];
    }
    return value;
  }
}

/** The end of what the channel has sent. */
export class OutputLog {
  limit = DEFAULT_OUTPUT_LIMIT;
  readonly listeners = new Set<(byte: number, ninthBit: boolean) => void>();

  constructor(private readonly owner: { readonly state: { readonly output: OutputState } }) {}

  get bytes(): Uint8Array {
    const text = this.kept();
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    return bytes;
  }

  get unmatchedBytes(): Uint8Array {
    const { earlier, latest, unmatched } = this.owner.state.output;
    const older = unmatched > latest.length ? earlier.slice(latest.length - unmatched) : '';
    const codes = Array.from(older, (character) => character.charCodeAt(0));
    return Uint8Array.from(codes.concat(latest.slice(Math.max(0, latest.length - unmatched))));
  }

  set unmatched(count: number) {
    this.owner.state.output.unmatched = count;
  }

  add(data: number): void {
    const { output } = this.owner.state;
    const byte = lowBits(data, BYTE_BITS);
    output.unmatched++;
    if (output.latest.push(byte) === CHUNK) [output.earlier, output.latest] = [this.kept(), []];
    for (const listener of this.listeners) listener(byte, data !== byte);
  }

  clear(): void {
    Object.assign(this.owner.state.output, { earlier: '', latest: [], unmatched: 0 });
  }

  private kept(): string {
    const { earlier, latest } = this.owner.state.output;
    const text = earlier + String.fromCharCode(...latest);
    return text.slice(Math.max(0, text.length - this.limit));
  }
}
