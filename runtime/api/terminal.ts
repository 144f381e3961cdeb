// The objects behind `mcu.serial(n)`, through which a user exchanges whole bytes with a serial channel.
import { bytesAs, callback, flag, isWithin, limit, orNumeral } from '../../common/arguments/checks.js';
import { refuseAssignments } from '../../common/arguments/members.js';
import { optionsOf } from '../../common/arguments/options.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import { InputError } from '../../common/input-error.js';
import { SerialChannel } from '../peripherals/serial/serial-channel.js';
import type { OutputLog, SendOptions } from '../peripherals/serial/terminal-buffers.js';

const sendOptions = optionsOf<SendOptions>({ wait: flag, ninthBit: flag }, { ninthBit: 'bit8 bit9 ninth' });
const sendable = bytesAs('text, or an array of bytes');
const byteCount = orNumeral(limit);

function bytesOf(data: string | ArrayLike<number>): Uint8Array {
  if (typeof data === 'string') return new TextEncoder().encode(data);
  if (data instanceof Uint8Array) return data;
  const wide = Array.isArray(data) ? data.findIndex((item) => isWithin(item, 0x100, Infinity)) : -1;
  if (wide >= 0) {
    throw new InputError(
      `cannot send ${data[wide]} (item ${wide}): a byte is 0 to 255, and 'ninthBit' sets a ninth bit`,
    );
  }
  sendable(data, 'send: the data');
  return Uint8Array.from(data);
}

/** The other end of a serial channel's line. It always uses the channel's own rate and format, and needs no pins. */
export class Terminal {
  static {
    refuseAssignments(this, { output: 'use clearOutput()', outputBytes: 'use clearOutput()' });
  }

  /** @internal */
  constructor(private readonly channel: SerialChannel) {}

  /** Queues bytes for the chip to receive. Text is encoded as UTF-8. */
  send(data: string | ArrayLike<number>, options: SendOptions = {}): void {
    sendOptions(options, 'send');
    this.channel.input.push(bytesOf(data), options);
    this.channel.resumeInput();
  }

  /** The number of queued bytes that the chip has not received yet. */
  get queued(): number {
    return this.channel.input.length;
  }

  /** @internal The buffer of the bytes that the chip has sent. */
  get log(): OutputLog {
    return this.channel.output;
  }

  /** @internal Whether the channel's receiver is on. */
  get receiving(): boolean {
    return this.channel.receiving;
  }

  /** Whether more input would make the chip continue, because it is halted or is waiting in its boot loader. */
  get canWake(): boolean {
    return this.channel.wakesOnInput;
  }

  /**
   * Calls the listener with each byte that the chip sends, at the start of its stop bit.
   * @returns A function that removes the listener.
   */
  onByte(listener: (byte: number, ninthBit: boolean) => void): () => void {
    callback(listener, 'onByte: the listener');
    const { listeners } = this.channel.output;
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /** What the chip has sent, decoded as UTF-8. Only the latest `outputLimit` bytes are kept. */
  get output(): string {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.outputBytes);
  }

  /** What the chip has sent, as bytes. Only the latest `outputLimit` bytes are kept. */
  get outputBytes(): Uint8Array {
    return this.channel.output.bytes;
  }

  /** How many bytes `output` and `outputBytes` keep. The default is 1 MiB. Listeners still get every byte. */
  get outputLimit(): number {
    return this.channel.output.limit;
  }

  set outputLimit(bytes: number) {
    byteCount(bytes, 'outputLimit');
    this.channel.output.limit = Number(bytes);
  }

  /** Empties `output` and `outputBytes`. */
  clearOutput(): void {
    this.channel.output.clear();
  }
}

/** @internal Creates a terminal for each serial channel, by channel number. */
export function terminalsOf(peripherals: readonly Peripheral[]): ReadonlyMap<number, Terminal> {
  const channels = peripherals.filter((peripheral) => peripheral instanceof SerialChannel);
  return new Map(channels.map((channel) => [channel.number, new Terminal(channel)]));
}
