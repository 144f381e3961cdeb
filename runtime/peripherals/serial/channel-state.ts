// What snapshots keep of a serial channel, and what all parts of the channel may read.
import type { SerialChannelStub } from '../../../generated/peripherals/serial-channel.js';
import type { Level } from '../../../generated/support/services.js';
import type { EdgeTimes } from '../rules/pulse-rules.js';
import type { FrameFormat } from './frame-format.js';
import type { InputState, OutputState } from './terminal-buffers.js';

export interface SerialClockState {
  /** The count was `count` when its source's was `since`, and has gone at one rate from then on. */
  count: number;
  since: number;
  /** The tick of each event, in the order of their making; null if it is not pending. */
  due: (number | null)[];
}

export interface TransmitterState {
  /** A payload that has been written and has not started. */
  waiting: number | null;
  /** The frame on the line, until its stop bit begins. */
  frame: { start: number; payload: number; length: number; dataBits: number } | null;
}

/** Whether the transmit buffer can take a byte. */
export const isTransmitterReady = ({ frame, waiting }: TransmitterState): boolean => frame === null && waiting === null;

export interface ReceiverState {
  /** The frame that is arriving at RXD. `highs` counts the present bit's high samples. */
  fromPin: { start: number; bit: number; highs: number; payload: number } | null;
  /** Whether the terminal's next byte is on its way. */
  fromTerminal: boolean;
}

export interface Transfer {
  /** The tick of its first edge; null if the clock comes from outside. */
  start: number | null;
  sending: number | null;
  receiving: 'pin' | 'terminal' | null;
  received: number;
  /** How many bits have been put on TXD, and how many sampling edges have passed. */
  shifted: number;
  sampled: number;
}

export interface IoInterfaceState {
  /** A byte that has been written and has not started. */
  waiting: number | null;
  /** Whether setting RXE or reading the buffer has asked for a byte. */
  asked: boolean;
  transfer: Transfer | null;
  /** A byte whose last edge has gone out, while its last bit is still being held. */
  ending: number | null;
  /** TXD keeps the last bit sent. */
  output: Level;
}

export interface ChannelState {
  /** SCnBUF holds a byte that has not been read. */
  unread: boolean;
  clock: SerialClockState;
  /** Of SCLK as an input. */
  clockEdges: EdgeTimes;
  transmitter: TransmitterState;
  receiver: ReceiverState;
  ioInterface: IoInterfaceState;
  /** The terminal's side, which a reset leaves alone. */
  input: InputState;
  output: OutputState;
}

/** A channel's registers, state and present mode. */
export type ChannelBase = SerialChannelStub & {
  readonly state: ChannelState;
  readonly isUart: boolean;
  readonly format: FrameFormat;
};
