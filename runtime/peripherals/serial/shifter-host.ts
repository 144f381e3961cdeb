// The serial channel as its three shift registers see it: the UART's transmitter and receiver, and the I/O interface.
import type { ChannelBase } from './channel-state.js';
import type { SerialClock } from './serial-clock.js';
import type { SerialRules } from './serial-rules.js';
import type { InputQueue } from './terminal-buffers.js';

/** The boot loader, while it drives the channel in place of the CPU. */
export interface ChannelLoader {
  /** Whether the loader would take another byte. */
  readonly listening: boolean;
  /** Called when a frame has been sent or received. */
  notify(): void;
}

export interface ShifterHost extends ChannelBase {
  readonly clock: SerialClock;
  readonly rules: SerialRules;
  readonly input: InputQueue;
  readonly loader: ChannelLoader | undefined;
  finishSending(data: number): void;
  finishReceiving(data: number): void;
}
