// The raw image format: the bytes of a ROM, with no addresses.
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { CpuDescription } from '../../../generated/support/cpu-description.js';
import type { Image } from '../../memory/image.js';
import type { ImageCodec, ReadContext } from './codec.js';
import { endOf } from './image-bytes.js';

/** The value of an unprogrammed ROM byte. */
const ERASED = 0xff;

function read(bytes: Uint8Array, { name, base, cpu: { addressBits } }: ReadContext): Image {
  const address = base ?? Math.max(0, 2 ** addressBits - bytes.length);
  if (!Number.isInteger(address) || address < 0) throw new InputError(`${name}: ${address} is not an address`);
  if (address + bytes.length > 2 ** addressBits) {
    const extent = `${bytes.length} bytes from ${hex(address, 6)}`;
    throw new InputError(`${name}: ${extent} run past the ${addressBits}-bit address space`);
  }
  return { segments: [{ address, bytes }] };
}

function write({ segments }: Image, cpu: CpuDescription): Uint8Array {
  const last = segments.at(-1);
  if (!last) return new Uint8Array();
  const start = segments[0].address;
  const end = endOf(last);
  // A raw image is loaded to end at the top of the address space by default, so pad an image with vectors to there.
  const raw = new Uint8Array((end > cpu.vectors.base ? 2 ** cpu.addressBits : end) - start).fill(ERASED);
  for (const { address, bytes } of segments) raw.set(bytes, address - start);
  return raw;
}

export const rawBinary: ImageCodec = { extension: /\.(bin|rom)$/i, read, write };
