import type { Placement } from './board.js';

/**
 * Hardware of your own on the external bus. It is accessed one byte at a time, lowest address first. The chip time
 * during an access is the time at which the instruction starts.
 */
export interface Device {
  /** The name that messages use for the device. */
  readonly name?: string;
  /** The device's address. Give either `start` or `chipSelect`. */
  readonly start?: number;
  /** The chip select that the device is wired to, such as `CS1`. Give either `start` or `chipSelect`. */
  readonly chipSelect?: string;
  /** The size in bytes. With `chipSelect` it must be a power of two, and the device repeats throughout the area. */
  readonly size: number;
  /** Returns the byte at `offset` from the device's start. A device without `read` reads as 0xFF. */
  read?(offset: number): number;
  /** Receives a byte that is written at `offset` from the device's start. */
  write?(offset: number, byte: number): void;
  /** Like `read`, but must have no side effect. `readMemory` and the debugger call it. */
  peek?(offset: number): number;
  /**
   * The device's data, as plain JSON. Snapshots and the debugger save and replace this object, so keep no other
   * reference to it.
   */
  state?: object;
}

/** A device that has passed its checks, with the addresses at which it responds. */
export interface AttachedDevice extends Placement {
  readonly device: Device;
}
