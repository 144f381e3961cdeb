// The serial channel as its three shift registers see it: the UART's transmitter and receiver, and the I/O interface.
import type { Level } from '../../../generated/support/services.js';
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

/** The IrDA modem, as the UART sees it. */
export interface Modem {
  /** Whether TXD carries pulses in place of the transmitter's bits. */
  readonly modulates: boolean;
  /** Whether the receiver gets `received` in place of RXD. */
  readonly demodulates: boolean;
  /** The ticks of a 0 bit at which its pulse starts and ends. */
  readonly pulse: { readonly start: number; readonly end: number };
  /** The demodulator's output. */
  readonly received: Level;
  /** The level of RXD while nothing is being received. */
  readonly idleInput: Level;
  /** Whether a pulse at RXD is being measured. */
  readonly busy: boolean;
  /** Call it for each edge at RXD while the modem demodulates. */
  onEdge(level: Level): void;
  /** Forgets the pulses that have arrived. */
  abort(): void;
}

export interface ClockedChannel extends ChannelView {
  readonly clock: SerialClock;
}

export interface ShifterHost extends ClockedChannel {
  /** Undefined if the channel has no IrDA. */
  readonly modem: Modem | undefined;
  readonly rules: SerialRules;
  readonly input: InputQueue;
  readonly loader: ChannelLoader | undefined;
  /** Call it when a byte has been sent. Requests INTTXn, and gives the byte to the terminal. */
  finishSending(data: number): void;
  /** Call it when a byte has been received. Stores the byte in SCnBUF or sets OERR, and requests INTRXn. */
  finishReceiving(data: number): void;
}
