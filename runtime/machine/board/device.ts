import type { Placement } from './board.js';

/** Hardware of your own on the external bus. It gets a byte at a time, low address first, at its instruction's time. */
export interface Device {
  /** For messages. */
  readonly name?: string;
  /** Give either its address, or the chip select that it is wired to, such as `CS1`. */
  readonly start?: number;
  readonly chipSelect?: string;
  /** In bytes. Behind a chip select it is a power of two, and the device repeats through the area. */
  readonly size: number;
  read?(offset: number): number;
  write?(offset: number, byte: number): void;
  /** A read with no side effect, for `readMemory` and the debugger. */
  peek?(offset: number): number;
  /** Plain JSON data that snapshots and the debugger save and replace, so keep no other reference to it. */
  state?: object;
}

export interface AttachedDevice extends Placement {
  readonly device: Device;
}
