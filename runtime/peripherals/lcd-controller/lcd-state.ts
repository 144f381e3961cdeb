// The LCD controller's part of a snapshot, and the view of the controller that its helper classes get. The keys of the
// state are a stored format, and must not be renamed.
import type { LcdControllerStub } from '../../../generated/peripherals/lcd-controller.js';

/** What the registers say about a frame in SR mode. */
export interface FrameFormat {
  /** The address of the display memory. */
  readonly start: number;
  readonly rows: number;
  readonly rowBytes: number;
  /** The bits that one pulse of the shift clock carries. */
  readonly busWidth: number;
  /** The value of FP, which should be the number of lines in a frame. */
  readonly lines: number;
  /** The length of a line, in edges of the LCD clock. */
  readonly lineEdges: number;
}

export interface ScanState {
  format: FrameFormat;
  /** The present line of the frame, from 0. It is -1 before the first latch pulse. */
  line: number;
  /** Whether the latch pulse is high. */
  latching: boolean;
  /** The level of D3BFR. */
  inverted: boolean;
  /** The edge of the LCD clock at which the latch pulse changes next. */
  dueEdge: number;
  /** The lines that must still begin, with the CPU asleep, before the display shows what the CPU left in memory. */
  staleLines: number;
}

/** One row on its way to the column driver. Times are in states. */
export interface Transfer {
  readonly bytes: readonly number[];
  readonly busWidth: number;
  /** When the controller gets the bus. */
  readonly start: number;
  /** The time to read one byte of display memory. */
  readonly readTime: number;
}

export interface LcdState {
  /** The edges of the LCD clock so far, without those of fs since `fsSince`. */
  edges: number;
  /** The edge of fs from which fs has been counted. Null while it is not counted. */
  fsSince: number | null;
  /** Null unless SR mode has been started. */
  scan: ScanState | null;
  /** The last transfer, which may have ended. */
  transfer: Transfer | null;
  /** The bytes that were last sent for each row. */
  picture: (readonly number[])[];
}

export const stateAfterReset = (): LcdState => ({ edges: 0, fsSince: null, scan: null, transfer: null, picture: [] });

export type LcdView = LcdControllerStub & { readonly state: LcdState };
