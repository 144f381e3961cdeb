// The serial channel as its three shift registers see it: the UART's transmitter and receiver, and the I/O interface.
import type { ChannelView } from './channel-state.js';
import type { SerialClock } from './serial-clock.js';
import type { SerialRules } from './serial-rules.js';
import type { InputQueue } from './terminal-buffers.js';

/** The boot loader, while it drives the channel in place of the CPU. */
export interface ChannelLoader {
  /** Whether the loader is waiting for a byte. */
  readonly listening: boolean;
  /** Called when a frame has been sent or received. */
  notify(): void;
}

export interface ShifterHost extends ChannelView {
  readonly clock: SerialClock;
  readonly rules: SerialRules;
  readonly input: InputQueue;
  readonly loader: ChannelLoader | undefined;
  /** Call it when a byte has been sent. Requests INTTXn, and gives the byte to the terminal. */
  finishSending(data: number): void;
  /** Call it when a byte has been received. Stores the byte in SCnBUF or sets OERR, and requests INTRXn. */
  finishReceiving(data: number): void;
}
