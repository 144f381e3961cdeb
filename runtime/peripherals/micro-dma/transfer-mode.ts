// Decodes a micro DMA channel's mode register, DMAMn (TMP91C829 manual, section 3.5.2).
import type { MicroDmaStub } from '../../../generated/peripherals/micro-dma.js';
import type { Size } from '../../../generated/support/cpu-description.js';
import { extract, maskOf } from '../../../generated/support/fields.js';

/** What a channel does for each item. */
export interface TransferMode {
  /** The bytes in an item. Undefined if the mode moves no data. */
  readonly size: Size | undefined;
  /** What is added to the source address after each item. */
  readonly sourceStep: number;
  /** What is added to the destination address after each item. */
  readonly destinationStep: number;
  /** The time of one item, in 16-bit memory without waits. */
  readonly states: number;
  readonly isReserved: boolean;
}

export function decodeTransferMode({ constants, services }: MicroDmaStub, setting: number): TransferMode {
  const { microDma: timing } = services.chip.cpu.timing;
  const sizeBits = { shift: constants.sizeShift, width: constants.sizeWidth };
  const modeBits = { shift: constants.modeShift, width: constants.modeWidth };
  const size = sizeFor(constants, extract(setting, sizeBits));
  const mode = extract(setting, modeBits);
  const hasStrayBits = (setting & ~(maskOf(sizeBits) | maskOf(modeBits))) !== 0;
  const source = Number(mode === constants.modeSourceUp) - Number(mode === constants.modeSourceDown);
  const destination = Number(mode === constants.modeDestinationUp) - Number(mode === constants.modeDestinationDown);
  if (size !== undefined && (source !== 0 || destination !== 0 || mode === constants.modeFixed)) {
    const states = size === 1 ? timing.byte : size === 2 ? timing.word : timing.long;
    return { size, sourceStep: source * size, destinationStep: destination * size, states, isReserved: hasStrayBits };
  }
  // Counter mode counts requests in the source address.
  const counts = mode === constants.modeCounter;
  const isReserved = hasStrayBits || !counts || size !== 1;
  return { size: undefined, sourceStep: Number(counts), destinationStep: 0, states: timing.counter, isReserved };
}

function sizeFor({ sizeByte, sizeWord, sizeLong }: MicroDmaStub['constants'], code: number): Size | undefined {
  return code === sizeByte ? 1 : code === sizeWord ? 2 : code === sizeLong ? 4 : undefined;
}
