// The input queue and output log of a serial channel's terminal. Bytes are stored as strings of the characters 0 to
// 255, because a string is plain JSON data, is compact, and costs nothing to copy into a snapshot.
import { BYTE_BITS, lowBits } from './frame-format.js';

const CHUNK_BYTES = 4096;
const DEFAULT_OUTPUT_LIMIT = 1 << 20;
/** The log may hold this many times its limit, although it shows only the latest bytes. */
const MAX_OVERFILL = 1.25;

/** How a terminal sends bytes to the chip. */
export interface SendOptions {
  /** If true (the default), each byte waits until the receiver is enabled and firmware has read the previous byte. */
  readonly wait?: boolean;
  /** The ninth bit of each frame, in 9-bit mode. False by default. */
  readonly ninthBit?: boolean;
}

/** The bytes of one call of `send`, with its options. */
interface Batch extends Required<SendOptions> {
  bytes: string;
}

export interface InputState {
  batches: Batch[];
  /** The index in `batches` of the batch that holds the next byte. */
  batch: number;
  /** The index of the next byte in that batch. */
  offset: number;
  /** The number of bytes left in all batches. */
  length: number;
}

export interface OutputState {
  /** The older bytes, packed into a string. */
  earlier: string;
  /** The newest bytes. They move to `earlier` when there are `CHUNK_BYTES` of them. */
  latest: number[];
  /** How many bytes at the end of the log have not been matched by `runUntilOutput`. */
  unmatched: number;
}

function pack(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    text += String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES));
  return text;
}

/** The bytes that the terminal has yet to send to the chip. */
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

  /** Removes the next byte from the queue. Returns the byte, with its ninth bit as bit 8. */
  take(): number {
    const { input } = this.owner.state;
    const { bytes, ninthBit } = input.batches[input.batch];
    const value = bytes.charCodeAt(input.offset++) | (Number(ninthBit) << BYTE_BITS);
    input.length--;
    if (input.offset === bytes.length) {
      input.offset = 0;
      // Finished batches are removed in bulk, so that a long queue of short batches takes linear time.
      if (++input.batch * 2 >= input.batches.length)
        [input.batches, input.batch] = [input.batches.slice(input.batch), 0];
    }
    return value;
  }
}

/** The latest bytes that the chip has sent, up to `limit`. */
export class OutputLog {
  limit = DEFAULT_OUTPUT_LIMIT;
  readonly listeners = new Set<(byte: number, ninthBit: boolean) => void>();

  constructor(private readonly owner: { readonly state: { readonly output: OutputState } }) {}

  get bytes(): Uint8Array {
    const text = this.packedBytes();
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
    if (output.latest.push(byte) === CHUNK_BYTES) this.packLatest();
    for (const listener of this.listeners) listener(byte, data !== byte);
  }

  clear(): void {
    Object.assign(this.owner.state.output, { earlier: '', latest: [], unmatched: 0 });
  }

  private packLatest(): void {
    const { output } = this.owner.state;
    // Dropping the oldest bytes copies all the others, so it waits until there are many to drop.
    const isFull = output.earlier.length + CHUNK_BYTES > this.limit * MAX_OVERFILL;
    output.earlier = isFull ? this.packedBytes() : output.earlier + String.fromCharCode(...output.latest);
    output.latest = [];
  }

  private packedBytes(): string {
    const { earlier, latest } = this.owner.state.output;
    const text = earlier + String.fromCharCode(...latest);
    return text.slice(Math.max(0, text.length - this.limit));
  }
}
