// A serial channel's part of a snapshot, and the view of the channel that all of its helper classes get. The keys of
// the state are a stored format, and must not be renamed.
import type { SerialChannelStub } from '../../../generated/peripherals/serial-channel.js';
import type { Level } from '../../../generated/support/services.js';
import type { EdgeTimes } from '../rules/pulse-rules.js';
import type { FrameFormat } from './frame-format.js';
import type { InputState, OutputState } from './terminal-buffers.js';

export interface SerialClockState {
  /**
   * The serial clock's tick count when its source or rate last changed. With a signal as the source, the present count.
   */
  count: number;
  /** The source clock's tick count at that change. */
  since: number;
  /** The tick at which each `SerialEvent` is due, in the order of creation. Null for an event that is not pending. */
  due: (number | null)[];
}

export interface TransmitterState {
  /** A payload that firmware has written, and that has no frame yet. */
  waiting: number | null;
  /** The frame that is being sent, until its stop bit begins. `start` is the tick of its start bit, and may be ahead. */
  frame: { start: number; payload: number; length: number; dataBits: number } | null;
}

/** Whether the transmit buffer can take a byte. */
export const isTransmitterReady = ({ frame, waiting }: TransmitterState): boolean => frame === null && waiting === null;

export interface ReceiverState {
  /**
   * The frame that is arriving at RXD. `start` is the tick at which its start bit began, `bit` is the number of the
   * present bit, and `highs` counts the samples of that bit that were high.
   */
  fromPin: { start: number; bit: number; highs: number; payload: number } | null;
  /** Whether a frame from the terminal is arriving. */
  fromTerminal: boolean;
}

/** The transfer of one byte in I/O interface mode. */
export interface Transfer {
  /** The tick of the first SCLK edge. Null if SCLK is an input. */
  start: number | null;
  /** The byte that is being sent. Null if the transfer only receives. */
  sending: number | null;
  /** Where the received byte comes from. Null if the transfer only sends. */
  receiving: 'pin' | 'terminal' | null;
  /** The bits that have been sampled from RXD so far. */
  received: number;
  /** How many bits have been put on TXD. */
  shifted: number;
  /** How many sampling edges have passed. */
  sampled: number;
}

export interface IoInterfaceState {
  /** A byte that firmware has written, and whose transfer has not started yet. */
  waiting: number | null;
  /** Whether a reception has been requested, by setting RXE or by reading SCnBUF. */
  asked: boolean;
  transfer: Transfer | null;
  /** A sent byte, from its last SCLK edge until INTTXn is requested. TXD holds the last bit meanwhile. */
  ending: number | null;
  /** The level of TXD. It keeps the last bit sent. */
  output: Level;
}

export interface IrdaState {
  /** The oscillator cycle at which the present pulse at RXD will be long enough. Null if none is being measured. */
  pulseCountsAt: number | null;
  /** The tick of the serial clock at which the demodulator's last 0 bit ends. */
  lowUntil: number;
}

export interface ChannelState {
  /** Whether SCnBUF holds a received byte that has not been read. */
  unread: boolean;
  clock: SerialClockState;
  /** The last edges at SCLK while it is an input. */
  clockEdges: EdgeTimes;
  transmitter: TransmitterState;
  receiver: ReceiverState;
  ioInterface: IoInterfaceState;
  /** Only in a channel that has IrDA. */
  irda?: IrdaState;
  /** The bytes that the terminal has yet to send. A reset does not change them. */
  input: InputState;
  /** The bytes that the terminal has received. A reset does not change them. */
  output: OutputState;
}

/** A channel's registers, state and present mode. */
export type ChannelView = SerialChannelStub & {
  readonly state: ChannelState;
  readonly isUart: boolean;
  readonly format: FrameFormat;
};
