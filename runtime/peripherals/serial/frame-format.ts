// The format of a UART frame: its data bits, its parity, and the line's level during each bit.
import type { SerialChannelKind } from '../../../generated/peripherals/serial-channel.js';
import type { Level } from '../../../generated/support/services.js';

export const BYTE_BITS = 8;

export const bitOf = (bits: number, index: number): Level => ((bits >> index) & 1) as Level;

export const lowBits = (bits: number, count: number): number => bits & ((1 << count) - 1);

/** The format of a payload: the bits between a frame's start bit and stop bit. The first bit sent is bit 0. */
export class FrameFormat {
  readonly dataBits: number;
  readonly hasParity: boolean;
  /** The number of bits in the payload, data and parity together. */
  readonly length: number;
  private readonly even: boolean;

  constructor({ SCnMOD0, SCnCR }: SerialChannelKind['registers']) {
    this.dataBits = SCnMOD0.quantityOf('SM') ?? BYTE_BITS;
    this.hasParity = SCnCR.PE && this.dataBits <= BYTE_BITS;
    this.length = this.dataBits + Number(this.hasParity);
    this.even = SCnCR.EVEN;
  }

  /** Cuts a value to the number of data bits, and adds the parity bit. */
  payloadOf(value: number): number {
    const data = lowBits(value, this.dataBits);
    if (!this.hasParity) return data;
    let parity = Number(!this.even);
    for (let rest = data; rest !== 0; rest >>= 1) parity ^= rest & 1;
    return data | (parity << this.dataBits);
  }
}

/** The line's level during one bit of a frame. The start bit is number 0, and the line is idle before it. */
export function levelInFrame(payload: number, length: number, bit: number): Level {
  if (bit < 0 || bit > length) return 1;
  return bit === 0 ? 0 : bitOf(payload, bit - 1);
}
